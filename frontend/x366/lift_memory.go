package x366

import (
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/x366"
)

func (l *lifter) address(o x366.Operand) *ir.Value {
	switch o.Kind {
	case x366.Absolute:
		return l.word(o.Value)
	case x366.Indexed:
		return l.Binary(ir.Add, l.get(o.Reg), l.get(o.Index))
	}
	return l.Binary(ir.Add, l.get(o.Reg), l.word(o.Value))
}

// inFrame reports whether a memory operand is a stack slot.
func (l *lifter) inFrame(o x366.Operand) bool {
	return (o.Kind == x366.Relative || o.Kind == x366.Indirect) && l.onStack(o.Reg)
}

func accessType(in *x366.Instruction) ir.Type {
	if in.AccessSize() == 1 {
		return ir.U8
	}
	return ir.U16
}

func (l *lifter) read(in *x366.Instruction, o x366.Operand) *ir.Value {
	switch {
	case o.Kind.InMemory():
		return l.Convert(ir.Zext, ir.U16, l.load(l.address(o), accessType(in), l.inFrame(o)))
	case o.Kind == x366.Register, o.Kind == x366.ByteRegister:
		return l.get(o.Reg)
	}
	return l.word(o.Value)
}

func (l *lifter) write(in *x366.Instruction, o x366.Operand, v *ir.Value) {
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
	zone, class := l.check(zone, addr, v.Type, onStack)
	l.Write(zone, class, addr, v)
}
