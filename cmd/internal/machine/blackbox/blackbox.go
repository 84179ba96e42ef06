// Package blackbox describes the first three revisions of Blackbox to the tools.
package blackbox

import (
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/cmd/internal/machine/probe"
	interp "github.com/vm2go/vm2go/interp/blackbox"
	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
)

// Describe returns a revision of the machine.
func Describe(revision int) *machine.Machine {
	m := &machine.Machine{
		Name: fmt.Sprint("blackbox", revision), Title: "Blackbox",
		Interpreter: machine.NewInterpreter(blackbox.New, interp.Step, func() lean.Machine { return new(blackbox.Lean) }),
		Watch: func(m engine.Accessible) machine.CPU {
			return cpu{Machine: m.(*blackbox.Machine), general: blackbox.NumRegisters(revision)}
		},
		Rules:    machine.Slots,
		Programs: func(w *generate.Writer) generate.Style { return newWriter(w, revision) },
		Probes:   func(w *probe.Writer) probe.Kit { return newKit(w, revision) },
		Flags:    map[string]string{"word-io": "FREAD and FWRITE move 8 bytes, not 1"},
	}
	for _, form := range blackbox.Forms {
		if form.Since <= revision {
			m.Opcodes, m.Instructions = append(m.Opcodes, form.Opcode), append(m.Instructions, form.Mnemonic)
		}
	}
	return m
}
