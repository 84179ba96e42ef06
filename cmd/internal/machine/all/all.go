// Package all lists the machines.
package all

import (
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/cmd/internal/machine/blackbox"
	"github.com/vm2go/vm2go/cmd/internal/machine/blackbox4"
	"github.com/vm2go/vm2go/cmd/internal/machine/bof"
	"github.com/vm2go/vm2go/cmd/internal/machine/x366"
)

// Machines has one for each name that the front end has.
var Machines = []*machine.Machine{
	x366.Describe(),
	blackbox.Describe(1), blackbox.Describe(2), blackbox.Describe(3),
	blackbox4.Describe(),
	bof.Describe(),
}

// Named returns the machine that the front end calls so.
func Named(name string) *machine.Machine {
	return Machines[slices.IndexFunc(Machines, func(m *machine.Machine) bool { return m.Name == name })]
}

// Titles names the machines for a sentence.
func Titles() string {
	var titles []string
	for _, m := range Machines {
		titles = append(titles, m.Title)
	}
	titles = slices.Compact(titles)
	return strings.Join(titles[:len(titles)-1], ", ") + " and " + titles[len(titles)-1]
}

// Choices lists the names of the machines, and of those that have several revisions.
func Choices() (names []string) {
	for _, m := range Machines {
		if !slices.Contains(names, m.Family()) && m.Family() != m.Name {
			names = append(names, m.Family())
		}
		names = append(names, m.Name)
	}
	return names
}

// Instructions lists the names of every machine's instructions and syscalls.
func Instructions() (names []string) {
	for _, m := range Machines {
		names = append(names, m.Instructions...)
	}
	return names
}

// Help returns the help of a flag that only one machine heeds.
func Help(flag string) string {
	m := Machines[slices.IndexFunc(Machines, func(m *machine.Machine) bool { return m.Flags[flag] != "" })]
	return m.Title + ": " + m.Flags[flag]
}
