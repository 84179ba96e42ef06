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
	"github.com/vm2go/vm2go/frontend/blackbox4"
	"github.com/vm2go/vm2go/frontend/bof"
	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/frontend/internal/front"
	"github.com/vm2go/vm2go/frontend/x366"
)

type machine = front.End

var machines = []*machine{
	x366.FrontEnd,
	blackbox.FrontEnd,
	blackbox4.FrontEnd,
	bof.FrontEnd,
}

// titles names the machines for a message.
func titles() string {
	var all []string
	for _, m := range machines {
		all = append(all, m.Title)
	}
	all = slices.Compact(all)
	return strings.Join(all[:len(all)-1], ", ") + " or " + all[len(all)-1]
}

// Machines lists the names that [guest.Options] accepts.
func Machines() (names []string) {
	for _, m := range machines {
		names = append(names, m.Names...)
	}
	return names
}

// Extensions lists the usual extensions of sources and binaries.
func Extensions() (extensions []string) {
	for _, m := range machines {
		extensions = append(extensions, m.Source, m.Binary, cmp.Or(m.Language, m.Source))
	}
	slices.Sort(extensions)
	return slices.Compact(extensions)
}

// ExtensionsOf returns the extensions of a program's source and binary.
func ExtensionsOf(program *guest.Program) (source, binary string) {
	m := named(program.Machine)
	return m.Source, m.Binary
}

func named(name string) *machine {
	for _, m := range machines {
		if slices.Contains(m.Names, name) {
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
	if opts.Portable && !diagnostics.Failed() {
		diagnostics = append(diagnostics, program.Unportable...)
		for i := len(diagnostics) - len(program.Unportable); i < len(diagnostics); i++ {
			diagnostics[i].Severity = diag.Error
		}
	}
	if diagnostics.Failed() {
		return nil, diagnostics
	}
	program.Image.Original, program.Image.WordIO, program.Image.MaxSteps = opts.Original, opts.WordIO, opts.MaxSteps
	if program.Image.Data != "" {
		program.Image.Name = filepath.Base(path)
	}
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
	if source != nil && isCompiled(source, m) {
		program := m.Compile(source, opts)
		return program, source.Diagnostics(), nil
	}
	if source != nil {
		program := m.Assemble(source, opts)
		if source.Failed() {
			err = foreignAssembly(source)
		}
		if program != nil && program.Placed == nil {
			program.Placed = program.Lines
		}
		return program, source.Diagnostics(), err
	}
	program, err := m.Read(data, opts)
	if err == nil && program.Image.Source == "" && program.Lines != nil {
		program.Image.Source = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + m.Source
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
func Write(program *guest.Program) []byte { return named(program.Machine).Write(program) }

// Disassemble returns source that assembles to the program's code and data.
func Disassemble(program *guest.Program) string {
	if program.Compiled != nil {
		return program.Compiled.Assembly
	}
	return named(program.Machine).Disassemble(program)
}

// Lift returns a program as IR.
func Lift(program *guest.Program, opts guest.LiftOptions) *guest.Lifted {
	return named(program.Machine).Lift(program, opts)
}
