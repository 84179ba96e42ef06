package bench

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/lean"
)

// places relates a profile's lines to the guest's addresses and loops.
type places struct {
	*driver.Guest
	addresses map[int64]uint64
	// loops has the smallest first.
	loops   []ir.Span
	divides map[uint64]bool
}

func placesOf(g *driver.Guest) *places {
	lifted := frontend.Lift(g.Program, guest.LiftOptions{})
	p := &places{Guest: g, addresses: map[int64]uint64{}, loops: lifted.Loops, divides: map[uint64]bool{}}
	for _, f := range lifted.Funcs {
		for v := range f.Values {
			if v.Op.Divides() && v.Args[1].Op != ir.Const {
				p.divides[g.Image.Lines.First(g.LineAt(v.PC))], p.divides[v.PC] = true, true
			}
		}
	}
	for _, line := range slices.Backward(g.Lines) {
		p.addresses[int64(line.Number)] = line.Addr
	}
	slices.SortStableFunc(p.loops, func(a, b ir.Span) int { return cmp.Compare(a.End-a.Start, b.End-b.Start) })
	return p
}

func (p *places) address(line int64) (addr uint64, known bool) {
	if p.Lines == nil {
		return uint64(line % lean.LineOfZero), line > 0
	}
	addr, known = p.addresses[line]
	return addr, known
}

// loopAt returns the innermost loop around an address, or the empty span.
func (p *places) loopAt(addr uint64) ir.Span {
	for _, loop := range p.loops {
		if loop.Start <= addr && addr < loop.End {
			return loop
		}
	}
	return ir.Span{}
}

func (p *places) loopOfLine(line int64) ir.Span {
	addr, _ := p.address(line)
	return p.loopAt(addr)
}

// name words the place of the instruction that holds an address.
func (p *places) name(addr uint64) string {
	const longestInstruction = 10
	for back := range min(addr+1, longestInstruction) {
		if line := p.LineAt(addr - back); line != 0 {
			return fmt.Sprint("line ", line)
		}
	}
	return fmt.Sprintf("0x%04X", addr)
}
