package bof

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/bof"
)

type disassembler struct {
	asm.Listing
	*survey
	// code holds the instructions to show: those that can be reached, without overlaps.
	code   map[uint64]bof.Instruction
	labels map[uint64]string
}

// Disassemble returns source that assembles to the same bytes. What no instruction leads to is shown as data.
func Disassemble(program *guest.Program) string {
	d := &disassembler{survey: newSurvey(program), code: map[uint64]bof.Instruction{}, labels: map[uint64]string{}}
	image, entry := program.Image.Bytes, program.Image.Entry
	origin := min(uint64(len(image)-len(strings.TrimLeft(image, "\x00"))), entry)
	if origin >= defaultOrigin {
		origin = defaultOrigin
	}
	d.chooseCode(origin)

	if program.Image.Revision == bof.Packed {
		d.Linef(".packed")
	}
	if origin != defaultOrigin {
		d.Linef(".origin %d", origin)
	}
	size := uint64(len(image))
	stops := slices.Concat(slices.Collect(maps.Keys(d.code)), slices.Collect(maps.Keys(d.labels)), []uint64{entry, size})
	slices.Sort(stops)
	for addr := origin; ; {
		if addr == entry {
			d.Linef(".entry")
		}
		if d.labels[addr] != "" {
			d.Linef("%s:", d.labels[addr])
		}
		if addr == size {
			return d.String()
		}
		if in, isCode := d.code[addr]; isCode {
			d.Statement(in.Format(func(addr uint64) string { return d.labels[addr] }), addr, "")
			addr += in.Size
			continue
		}
		next, _ := slices.BinarySearch(stops, addr+1)
		items, length := asm.DataItems(image[addr:stops[next]])
		d.Statement("db "+items, addr, "")
		addr += uint64(length)
	}
}

func (d *disassembler) chooseCode(origin uint64) {
	entry := d.program.Image.Entry
	inside := make([]bool, len(d.image)+1) // the bytes of an instruction after its first
	for _, pc := range d.graph.Addresses() {
		if in, _ := d.decode(pc); pc >= origin && !inside[pc] && (pc >= entry || pc+in.Size <= entry) {
			d.code[pc] = in
			for at := pc + 1; at < pc+in.Size; at++ {
				inside[at] = true
			}
		}
	}
	for _, in := range d.code {
		for i, kind := range in.Kinds {
			addr := in.Operands[i].Value
			isAddress := kind == bof.Target && in.Operands[i].Reg == 0 || kind == bof.Quad && in.Op == bof.MOV && addr >= defaultOrigin
			if isAddress && addr >= origin && addr < uint64(len(inside)) && !inside[addr] {
				d.labels[addr] = fmt.Sprintf("at_%04X", addr)
			}
		}
	}
}
