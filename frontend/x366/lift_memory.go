package x366

import (
	"cmp"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/x366"
)

// A liftedOperand has a number: its Value, or what the program has patched that to.
type liftedOperand struct {
	x366.Operand
	number *ir.Value
}

func (l *lifter) operand(in *x366.Instruction, i int) liftedOperand {
	o := liftedOperand{in.Operands[i], l.word(in.Operands[i].Value)}
	if i >= len(in.Fields) {
		return o
	}
	var patched *ir.Value
	switch at, size := numberIn(in.Fields[i]); size {
	case 1:
		patched = l.Patched(ir.U8, at)
	case 2:
		patched = l.Patched(ir.U16, at)
	}
	switch {
	case patched != nil && o.Kind == x366.Relative:
		o.number = l.Convert(ir.Sext, ir.U16, patched)
	case patched != nil:
		o.number = l.Convert(ir.Zext, ir.U16, patched)
	}
	return o
}

func (l *lifter) address(o liftedOperand) *ir.Value {
	switch o.Kind {
	case x366.Absolute:
		return o.number
	case x366.Indexed:
		return l.Binary(ir.Add, l.get(o.Reg), l.get(o.Index))
	}
	return l.Binary(ir.Add, l.get(o.Reg), o.number)
}

// inFrame reports whether a memory operand is a stack slot.
func (l *lifter) inFrame(o liftedOperand) bool {
	return (o.Kind == x366.Relative || o.Kind == x366.Indirect) && (o.Reg == x366.SP || l.IsFramePointer(o.Reg) || l.locals[l.PC] != "")
}

// allowPatches lets each store that is expected to change code reach those bytes.
func (l *lifter) allowPatches() {
	l.patchable = map[uint64]*ir.Zone{}
	for _, patch := range l.graph.Patches() {
		if patch.End > uint64(l.MemorySize) {
			continue // The store faults, or goes on into the screen.
		}
		ordinary := l.wordStores
		if patch.End-patch.Start == 1 {
			if ordinary = l.byteStores; patch.Start < uint64(l.ReadOnlyEnd) {
				continue
			}
		}
		zone := cmp.Or(l.patchable[patch.By], ordinary)
		l.patchable[patch.By] = &ir.Zone{Name: "patchable", Regions: append([]ir.Region{{Span: patch.Span}}, zone.Regions...)}
	}
}

func accessType(in *x366.Instruction) ir.Type {
	if in.AccessSize() == 1 {
		return ir.U8
	}
	return ir.U16
}

func (l *lifter) read(in *x366.Instruction, o liftedOperand) *ir.Value {
	switch {
	case o.Kind.InMemory():
		return l.Convert(ir.Zext, ir.U16, l.load(l.address(o), accessType(in), l.inFrame(o)))
	case o.Kind == x366.Register, o.Kind == x366.ByteRegister:
		return l.get(o.Reg)
	}
	return o.number
}

func (l *lifter) write(in *x366.Instruction, o liftedOperand, v *ir.Value) {
	if o.Kind.InMemory() {
		l.store(l.address(o), l.Convert(ir.Trunc, accessType(in), v), l.inFrame(o))
	} else {
		l.set(o.Reg, v)
	}
}

// check guards an access, and returns what that tells about it.
func (l *lifter) check(zone *ir.Zone, addr *ir.Value, t ir.Type, onStack bool) (*ir.Zone, ir.Class) {
	class := ir.Anywhere
	if onStack {
		zone, class = l.stack, ir.OnStack
	} else if l.Private {
		class = ir.Private
	}
	l.Check(zone, class, addr, t.Bits()/8)
	return zone, class
}

func (l *lifter) load(addr *ir.Value, t ir.Type, onStack bool) *ir.Value {
	zone, class := l.check(l.loads, addr, t, onStack)
	return l.Read(zone, class, t, addr)
}

func (l *lifter) store(addr, v *ir.Value, onStack bool) {
	zone := l.wordStores
	if v.Type == ir.U8 {
		zone = l.byteStores
	}
	// An instruction that is itself patched may have become a store of another size.
	if patchable := l.patchable[l.PC]; patchable != nil && patchable.Regions[0].End-patchable.Regions[0].Start == v.Type.Bits()/8 {
		zone = patchable
	}
	zone, class := l.check(zone, addr, v.Type, onStack)
	l.Write(zone, class, addr, v)
}
