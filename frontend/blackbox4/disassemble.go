package blackbox4

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/blackbox4"
	"github.com/vm2go/vm2go/runtime/host"
)

// mostNamedGlobals bounds the lines of .bss. The rest are only counted.
const mostNamedGlobals = 1 << 16

// disassemble writes each instruction that assembles to its own bytes again, and .byte for any other.
func disassemble(program *guest.Program) string {
	header, _ := blackbox4.ParseHeader(program.Image.Data) // It has been read or written before.
	code := program.Image.Bytes
	var out asm.Listing
	source, _ := asm.Decode("", nil) // Nothing is no bad text.
	a := &assembler{source: source, line: line{number: 1}, globals: map[string]uint64{}, strings: map[string]uint64{}}
	out.Linef(".asm")
	listData(&out, header, a)

	starts, targets, _ := survey(code)
	names := map[uint64]string{}
	for _, addr := range targets {
		if addr <= uint64(len(code)) && starts[addr] && names[addr] == "" {
			names[addr] = fmt.Sprintf("at_%04X", addr)
			_ = a.labels.Define(names[addr], asm.Token{}, addr) // The name is new.
		}
	}
	define := func(addr uint64) {
		if names[addr] != "" {
			out.Linef("%s:", names[addr])
		}
	}
	out.Linef(".main")
	sweep(code, func(addr, size uint64, in *blackbox4.Instruction) {
		define(addr)
		bytes, text := code[addr:][:size], ""
		if in != nil {
			text = in.Format(func(addr uint64) string { return names[addr] })
		}
		if again, err := a.instruction(cutWord(text)); in != nil && isPlain(in.Text) && err == nil && string(again.Append(nil)) == bytes {
			out.Statement(text, addr, program.Image.Symbols.Name(addr))
		} else {
			out.Statement(".byte "+asm.ByteList(bytes), addr, text)
		}
	})
	define(uint64(len(code)))
	return out.String()
}

// isPlain reports whether text can stand in a string, which has no escapes.
func isPlain(text string) bool { return host.Printable(text) == text && !strings.Contains(text, `"`) }

// listData writes the globals and the strings, and tells an assembler their names.
func listData(out *asm.Listing, header blackbox4.Header, a *assembler) {
	if header.Globals > 0 {
		out.Linef(".bss")
	}
	for number := range min(header.Globals, mostNamedGlobals) {
		a.globals[fmt.Sprint("g", number)] = number
		out.Linef("    g%d", number)
	}
	if header.Globals > mostNamedGlobals {
		out.Linef("    .globals 0x%X", header.Globals-mostNamedGlobals)
	}
	if header.Strings != nil {
		out.Linef(".data")
	}
	for number, text := range header.Strings {
		a.strings[fmt.Sprint("s", number)] = uint64(number)
		if isPlain(text) {
			out.Linef(`    s%d "%s"`, number, text)
		} else {
			out.Linef("    s%d .byte %s", number, asm.ByteList(text))
		}
	}
}
