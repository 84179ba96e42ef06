package bof

import (
	"fmt"
	"sort"
	"strings"

	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/bof"
)

// known holds the numbers and labels that syscall 4 would find in r2 and r3.
type known struct{ length, text operand }

// A printTracker collects the prints whose length and text are written just before them.
type printTracker struct {
	known  known
	prints []known
}

func (t *printTracker) note(in bof.Instruction, operands []operand) {
	var value operand
	if in.Op == bof.MOV && in.Kinds[1] == bof.Quad {
		value = operands[1]
	}
	switch first := in.Operands[0]; {
	case in.Op == bof.SYSCALL && first.Value == bof.SysPrint && t.known.text.label.Kind != asm.End:
		t.prints = append(t.prints, t.known)
	case in.Op != bof.MOV || in.Kinds[0] == bof.Memory:
		t.known = known{}
	case first.Reg == 2:
		t.known.length = value
	case first.Reg == 3:
		t.known.text = value
	}
}

// warnOfOverruns warns of a print that is longer than its text, where no NUL stops it.
func (a *assembler) warnOfOverruns(program *guest.Program) {
	symbols, image := program.Image.Symbols, program.Image.Bytes
	for _, p := range a.prints.prints {
		start, _ := a.labels.Lookup(p.text.label.Text[1:])
		end := uint64(len(image))
		if next := sort.Search(len(symbols), func(i int) bool { return symbols[i].Addr > start }); next < len(symbols) {
			end = symbols[next].Addr
		}
		if length := p.length.number.Bits(); length > end-start && p.text.number.Magnitude == 0 && !strings.Contains(image[start:end], "\x00") {
			a.source.Remark(diag.Warning, p.text.label, fmt.Sprintf(
				"%s has %d bytes and no NUL at its end, so printing %d runs on into what follows; add , 0 or shorten r2", p.text.label, end-start, length))
		}
	}
}
