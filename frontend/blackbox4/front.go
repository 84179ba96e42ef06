// Package blackbox4 is the front end for revision 4 of Blackbox: preprocessor,
// assembler, binary reader and writer, disassembler and lifter.
package blackbox4

import (
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/frontend/internal/front"
	"github.com/vm2go/vm2go/runtime/blackbox4"
	"github.com/vm2go/vm2go/runtime/engine"
)

// Name is the machine's name.
const Name = "blackbox4"

// FrontEnd describes the machine to package frontend.
var FrontEnd = &front.End{
	Title: "Blackbox", Names: []string{Name}, Magic: blackbox4.Magic, Source: ".bbx", Binary: ".bcx",
	Fit: fit, FitBinary: fitBinary, Assemble: assemble, Read: read, Write: write, Disassemble: disassemble, Lift: lift,
}

// fit knows a source by its sections. Other machines have .entry too, but neither .asm nor .bss.
func fit(source *asm.Source, extension string) asm.Fit {
	sections := map[string]bool{}
	for text := range source.Text {
		if code, _ := cutComment(text); isSection(code) || code == ".asm" {
			sections[code] = true
		}
	}
	if sections[".main"] || sections[".entry"] && (extension == ".bbx" || sections[".asm"] || sections[".bss"]) {
		return asm.Certain
	}
	return asm.NoFit
}

// fitBinary is certain of code that decodes, and takes other code only if no earlier revision does.
func fitBinary(data []byte) asm.Fit {
	program, err := read(data, guest.Options{})
	if err != nil {
		return asm.NoFit
	}
	code := program.Image.Bytes
	starts, targets, clean := survey(code)
	if clean && !slices.ContainsFunc(targets, func(addr uint64) bool { return addr > uint64(len(code)) || !starts[addr] }) {
		return asm.Certain
	}
	return asm.UsualExtension
}

// sweep visits the code in address order. Where it does not decode, it gives a nil instruction and skips a byte.
func sweep(code string, visit func(addr, size uint64, in *blackbox4.Instruction)) {
	var in blackbox4.Instruction
	for addr := uint64(0); addr < uint64(len(code)); addr += in.Size {
		if in.Decode(code[addr:]) == nil {
			visit(addr, in.Size, &in)
		} else {
			in.Size = 1
			visit(addr, 1, nil)
		}
	}
}

// survey returns where instructions start, the end included, the addresses that they name, and whether all decode.
func survey(code string) (starts []bool, targets []uint64, clean bool) {
	starts, clean = make([]bool, len(code)+1), true
	starts[len(code)] = true
	sweep(code, func(addr, _ uint64, in *blackbox4.Instruction) {
		starts[addr] = true
		if in == nil {
			clean = false
		} else if target, named := in.Target(); named {
			targets = append(targets, target)
		}
	})
	return starts, targets, clean
}

func read(data []byte, _ guest.Options) (*guest.Program, error) {
	file := string(data)
	header, err := blackbox4.ParseHeader(file)
	if err != nil {
		return nil, err
	}
	return newProgram(file[:header.Size], file[header.Size:]), nil
}

func newProgram(header, code string) *guest.Program {
	return &guest.Program{Machine: Name, Image: engine.Image{Bytes: code, Data: header, Revision: 4}}
}

func write(program *guest.Program) []byte { return []byte(program.Image.Data + program.Image.Bytes) }
