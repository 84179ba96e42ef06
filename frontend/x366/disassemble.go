package x366

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/x366"
)

type disassembler struct {
	asm.Listing
	program *guest.Program
	image   []byte
	// labels has an entry, if only an empty one, for each address that can take a label.
	labels map[uint64][]string
	taken  map[string]bool
}

// Disassemble returns source that assembles to the same code and data.
func Disassemble(program *guest.Program) string {
	d := &disassembler{program: program, image: []byte(program.Image.Bytes), labels: map[uint64][]string{}, taken: map[string]bool{}}
	header := x366.HeaderOf(program.Image.Bytes)
	size := uint64(len(d.image))
	codeEnd := cmp.Or(uint64(header.CodeEnd), size)
	readOnlyEnd := max(uint64(header.ReadOnlyEnd), codeEnd)
	d.nameAddresses(codeEnd)

	d.Linef(".MEMORY %s", sizeName(int(header.MemorySize)))
	for addr, in := range sweep(d.image[:codeEnd]) {
		d.label(addr)
		d.instruction(addr, in, codeEnd)
	}
	d.data(".RODATA", codeEnd, readOnlyEnd)
	d.data(".DATA", readOnlyEnd, size)
	if size == codeEnd {
		d.label(size)
	}
	return d.String()
}

// sweep visits the code in address order. Where it does not decode, Form is nil and two bytes are skipped.
func sweep(code []byte) func(yield func(uint64, x366.Instruction) bool) {
	return func(yield func(uint64, x366.Instruction) bool) {
		for addr := uint64(x366.CodeStart); addr < uint64(len(code)); {
			var in x366.Instruction
			size := uint64(2)
			if in.Decode(code[addr:]) == nil {
				size = uint64(in.Size)
			} else {
				in.Form = nil
			}
			if !yield(addr, in) {
				return
			}
			addr += size
		}
	}
}

var plainLabel = regexp.MustCompile(`^[\pL_.$@][\pL\pN_.$@]*$`)

func (d *disassembler) nameAddresses(codeEnd uint64) {
	for addr := codeEnd; addr < max(uint64(len(d.image)), codeEnd+1); addr++ {
		d.labels[addr] = nil
	}
	for addr := range sweep(d.image[:codeEnd]) {
		d.labels[addr] = nil
	}

	symbols := d.program.Image.Symbols
	for _, symbol := range symbols {
		if symbol.Name != "start" || symbol.Addr == x366.CodeStart || !d.callsFirst(codeEnd) {
			d.addLabel(symbol.Addr, symbol.Name)
		}
	}
	// Naming the first instruction start keeps the assembler from putting a jump ahead of it.
	if d.callsFirst(codeEnd) && !slices.Contains(d.labels[x366.CodeStart], "main") {
		d.addLabel(x366.CodeStart, "start")
	}
	for _, in := range sweep(d.image[:codeEnd]) {
		for _, o := range in.Operands {
			if addr := uint64(o.Value); (o.Kind == x366.Target || o.Kind == x366.Absolute) && d.labels[addr] == nil {
				d.addLabel(addr, fmt.Sprintf("at_%04X", addr))
			}
		}
	}
}

func (d *disassembler) callsFirst(codeEnd uint64) bool {
	for _, in := range sweep(d.image[:codeEnd]) {
		if in.Form != nil && in.Op == x366.CALL && in.Operands[0].Value == x366.CodeStart {
			return true
		}
	}
	return false
}

func (d *disassembler) addLabel(addr uint64, name string) {
	_, possible := d.labels[addr]
	_, _, isRegister := register(asm.Token{Text: name})
	if possible && !isRegister && !d.taken[name] && plainLabel.MatchString(name) && !strings.HasPrefix(name, "$") {
		d.labels[addr], d.taken[name] = append(d.labels[addr], name), true
	}
}

func (d *disassembler) label(addr uint64) {
	for _, name := range d.labels[addr] {
		d.Linef("%s:", name)
	}
}

func (d *disassembler) name(addr uint64) string {
	if d.labels[addr] == nil {
		return ""
	}
	return d.labels[addr][0]
}

func (d *disassembler) instruction(addr uint64, in x366.Instruction, codeEnd uint64) {
	if in.Form == nil {
		d.Statement(".RAW "+asm.ByteList(string(d.image[addr:min(addr+2, codeEnd)])), addr, "not an instruction")
		return
	}
	text, remark := in.Format(d.name), ""
	if line := d.program.LineAt(addr); line != 0 {
		remark = fmt.Sprintf("line %d", line)
	}
	unnamed := func(o x366.Operand) bool {
		return o.Kind == x366.ByteRegister && int(o.Reg) >= len(x366.ByteRegisterNames)
	}
	if raw := string(d.image[addr:][:in.Size]); raw != string(in.Append(nil)) || slices.ContainsFunc(in.Operands[:], unnamed) {
		text, remark = ".RAW "+asm.ByteList(raw), text+", in a form that the assembler does not write"
	}
	d.Statement(text, addr, remark)
}

func (d *disassembler) data(directive string, addr, end uint64) {
	const shortestRun = 8
	if addr < end {
		d.Linef("%s", directive)
	}
	for addr < end {
		d.label(addr)
		stop := addr + 1
		for stop < end && d.labels[stop] == nil {
			stop++
		}
		rest := d.program.Image.Bytes[addr:stop]
		items, length := asm.DataItems(rest)
		if zeros := len(rest) - len(strings.TrimLeft(rest, "\x00")); zeros >= shortestRun {
			items, length = fmt.Sprintf("%d DUP(0)", zeros), zeros
		}
		d.Statement("DB "+items, addr, "")
		addr += uint64(length)
	}
}
