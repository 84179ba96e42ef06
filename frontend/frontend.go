// Package frontend loads a guest's source or binary. It works out the machine,
// and hands the file to that machine's front end, a package beneath this one.
package frontend

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/blackbox"
	"github.com/vm2go/vm2go/frontend/bof"
	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/frontend/x366"
)

// A machine is one front end.
type machine struct {
	names []string
	// magic starts a binary. If headerless is set, a file with the binary extension need not have it.
	magic          string
	headerless     bool
	source, binary string // extensions

	assemble    func(*asm.Source, guest.Options) *guest.Program
	read        func([]byte, guest.Options) (*guest.Program, error)
	write       func(*guest.Program) []byte
	disassemble func(*guest.Program) string
	lift        func(*guest.Program, guest.LiftOptions) *guest.Lifted
}

// family returns the machine's name without a revision.
func (m *machine) family() string {
	if len(m.names) > 1 {
		return strings.TrimRight(m.names[0], "0123456789")
	}
	return m.names[0]
}

var machines = []*machine{
	{[]string{x366.Name}, x366.Magic, false, ".asm", ".bin", x366.Assemble, x366.Read, x366.Write, x366.Disassemble, x366.Lift},
	{blackbox.Names, blackbox.Magic, true, ".bbx", ".bcx", blackbox.Assemble, blackbox.Read, blackbox.Write, blackbox.Disassemble, blackbox.Lift},
	{[]string{bof.Name}, bof.Magic, false, ".asm", ".bof", bof.Assemble, bof.Read, bof.Write, bof.Disassemble, bof.Lift},
}

// Machines lists the names that [guest.Options] accepts.
func Machines() (names []string) {
	for _, m := range machines {
		names = append(names, m.names...)
	}
	return names
}

// Extensions lists the usual extensions of sources and binaries.
func Extensions() (extensions []string) {
	for _, m := range machines {
		extensions = append(extensions, m.source, m.binary)
	}
	slices.Sort(extensions)
	return slices.Compact(extensions)
}

// ExtensionsOf returns the extensions of a program's source and binary.
func ExtensionsOf(program *guest.Program) (source, binary string) {
	m := named(program.Machine)
	return m.source, m.binary
}

func named(name string) *machine {
	for _, m := range machines {
		if slices.Contains(m.names, name) {
			return m
		}
	}
	return nil
}

// Load assembles a source or reads a binary. The program is nil if the diagnostics hold an error.
func Load(path string, data []byte, opts guest.Options) (*guest.Program, diag.List) {
	program, diagnostics, err := load(path, data, opts)
	if err != nil {
		diagnostics = diag.List{{File: path, Message: err.Error()}}
	}
	if diagnostics.Failed() {
		return nil, diagnostics
	}
	program.Image.Original, program.Image.WordIO, program.Image.MaxSteps = opts.Original, opts.WordIO, opts.MaxSteps
	return program, diagnostics
}

func load(path string, data []byte, opts guest.Options) (*guest.Program, diag.List, error) {
	given := named(opts.Machine)
	switch {
	case given == nil && opts.Machine != "":
		return nil, nil, fmt.Errorf("unknown machine %q; the machines are %s", opts.Machine, strings.Join(Machines(), ", "))
	case len(data) == 0:
		return nil, nil, errors.New("the file is empty")
	}
	source, m, err := identify(path, data, given)
	if err != nil && source != nil {
		err = cmp.Or(foreignAssembly(source), err)
	}
	if err != nil {
		return nil, nil, err
	}
	if source != nil {
		program := m.assemble(source, opts)
		if source.Failed() {
			err = foreignAssembly(source)
		}
		return program, source.Diagnostics(), err
	}
	program, err := m.read(data, opts)
	if err == nil && program.Image.Source == "" && program.Lines != nil {
		program.Image.Source = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + m.source
	}
	return program, nil, err
}

// IsBinary reports whether a file would be loaded as a binary.
func IsBinary(path string, data []byte) bool {
	source, _, err := identify(path, data, nil)
	return source == nil && err == nil
}

// SourceLines returns the lines of a source file, however it was saved.
func SourceLines(data []byte) []string {
	source, err := asm.Decode("", data)
	if err != nil {
		return nil
	}
	return slices.Collect(source.Text)
}

// SourceLine returns a line of a source file, counted from 1, or "" if there is none.
func SourceLine(data []byte, number int) string {
	if lines := SourceLines(data); number >= 1 && number <= len(lines) {
		return lines[number-1]
	}
	return ""
}

// Write returns a program's binary.
func Write(program *guest.Program) []byte { return named(program.Machine).write(program) }

// Disassemble returns source that assembles to the program's code and data.
func Disassemble(program *guest.Program) string { return named(program.Machine).disassemble(program) }

// Lift returns a program as IR.
func Lift(program *guest.Program, opts guest.LiftOptions) *guest.Lifted {
	return named(program.Machine).lift(program, opts)
}
