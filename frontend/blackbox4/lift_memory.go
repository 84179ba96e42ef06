package blackbox4

import (
	"strings"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/blackbox4"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A place is an operand that has been checked.
type place struct {
	load  func() *ir.Value
	store func(*ir.Value)
}

var (
	attempted = []ir.Type{ir.Bool}
	inMode    = &ir.HostFunc{Name: "InMode", Results: attempted}
	permits   = &ir.HostFunc{Name: "Permits", Results: attempted}
	popping   = &ir.HostFunc{Name: "Popping"}
	// Growing moves the cells but changes none.
	hold = &ir.HostFunc{Name: "Hold", Results: attempted, Moves: true}
)

// locateAll checks the mode and the operands, in the interpreter's order. It reports false if one always faults.
func (l *lifter) locateAll() (places [6]place, ok bool) {
	in := &l.in
	if in.Privileged && l.changesMode() || in.Op == blackbox4.SYSCALL {
		l.attempt(inMode, "", l.Const(ir.U8, uint64(engine.Bit(!in.Privileged))))
	}
	for i := 0; i < in.Count && l.Block != nil; i++ {
		places[i] = l.locate(in.Operands[i], blackbox4.Field(in.Fields[i]))
	}
	i := strings.IndexByte(in.Fields, byte(blackbox4.Descriptor))
	if l.Block != nil && i >= 0 && in.Operands[i].Value >= blackbox4.NumRegisters {
		l.fail(blackbox4.BadDescriptor)
	}
	return places, l.Block != nil
}

func (l *lifter) number(n uint64) place { return place{load: func() *ir.Value { return l.quad(n) }} }

func (l *lifter) register(r *ir.Reg) place {
	return place{load: func() *ir.Value { return l.Get(r) }, store: func(v *ir.Value) { l.Set(r, v) }}
}

func (l *lifter) cell(zone *ir.Zone, class ir.Class, addr *ir.Value) place {
	return place{
		load:  func() *ir.Value { return l.Read(zone, class, ir.U64, addr) },
		store: func(v *ir.Value) { l.Write(zone, class, addr, v) },
	}
}

func (l *lifter) locate(o blackbox4.Operand, field blackbox4.Field) (p place) {
	index := func() *ir.Value {
		if o.UsesRegister() {
			return l.Convert(ir.Trunc, ir.U32, l.Get(l.regs[o.Value]))
		}
		return l.Const(ir.U32, o.Value)
	}
	switch kind := o.Kind; {
	case o.UsesRegister() && o.Value >= blackbox4.NumRegisters:
		l.fail(blackbox4.BadRegister)
	case kind == blackbox4.Register:
		return l.register(l.regs[o.Value])
	case kind == blackbox4.Global && o.Value >= l.globals:
		l.fail(blackbox4.BadGlobal)
	case kind == blackbox4.Global:
		return l.cell(l.data, ir.OffStack, l.quad(blackbox4.FramesEnd+o.Value))
	case kind == blackbox4.String && o.Value >= uint64(len(l.handles)):
		l.fail(blackbox4.BadString)
	case kind == blackbox4.String:
		return l.number(l.handles[o.Value])
	case kind == blackbox4.Local || kind == blackbox4.LocalAt:
		slot := l.wide(index())
		l.require(l.Binary(ir.LtU, slot, l.Get(l.frameSize)), blackbox4.Invalid, blackbox4.OutsideFrame)
		if l.written != nil {
			return l.register(l.locals[o.Value])
		}
		return l.frameSlot(l.Get(l.frame), slot)
	case kind == blackbox4.Heap || kind == blackbox4.HeapAt:
		return l.checkedHeapSlot(index(), field)
	default:
		return l.number(o.Value)
	}
	return p
}

func (l *lifter) wide(v *ir.Value) *ir.Value { return l.Convert(ir.Zext, ir.U64, v) }

func (l *lifter) heapSlot(index *ir.Value) place {
	return l.cell(l.heap, ir.OffStack, l.Immediate(ir.Add, l.wide(index), l.heapStart()))
}

func (l *lifter) checkedHeapSlot(index *ir.Value, field blackbox4.Field) place {
	l.require(l.Binary(ir.LtU, index, l.Get(l.size)), blackbox4.Invalid, blackbox4.OutsideHeap)
	right := uint64(blackbox4.MayRead)
	if field == blackbox4.Destination {
		right = blackbox4.MayWrite
	}
	if l.restricts() {
		l.attempt(permits, "", l.wide(index), l.Const(ir.U8, right))
	}
	return l.heapSlot(index)
}

func (l *lifter) useHeap(operand place) {
	size, count := l.Get(l.size), l.in.Operands[0].Value
	switch l.in.Op {
	case blackbox4.PUSH:
		v := operand.load()
		// In a function, a call that is never made would still cost registers. The heap has much room to spare.
		if fits := l.Binary(ir.LtU, l.wide(size), l.Get(l.capacity)); l.Called() && !l.Lean() {
			l.Guard(fits)
		} else {
			l.When(l.Not(fits), func() { l.attempt(hold, "", l.Immediate(ir.Add, l.wide(size), 1)) })
		}
		l.heapSlot(size).store(v)
		l.Set(l.size, l.Immediate(ir.Add, size, 1))
	case blackbox4.POP:
		l.require(l.Immediate(ir.Ne, size, 0), blackbox4.Invalid, blackbox4.EmptyHeap)
		if l.restricts() {
			l.Host(popping, "", l.wide(size))
		}
		l.Set(l.size, l.Immediate(ir.Sub, size, 1))
		operand.store(l.heapSlot(l.Get(l.size)).load())
	case blackbox4.ALLOC:
		l.When(l.Binary(ir.LtU, size, l.Const(ir.U32, count)), func() { l.resize(l.quad(count)) })
	case blackbox4.GROW:
		if count > 0 {
			l.resize(l.Immediate(ir.Add, l.wide(size), count))
		}
	case blackbox4.RESIZE:
		l.resize(l.quad(count))
	default:
		l.require(l.Binary(ir.LeU, l.Const(ir.U32, count), size), blackbox4.Invalid, blackbox4.OutsideHeap)
		l.resize(l.Immediate(ir.Sub, l.wide(size), count))
	}
}

func (l *lifter) resize(size *ir.Value) {
	heap := ir.Span{Start: l.heapStart(), End: ir.AllMemory.End}
	l.attempt(&ir.HostFunc{Name: "Resize", Results: attempted, Moves: true, Reads: heap, Writes: heap}, "", l.wide(l.Get(l.size)), size)
	l.Set(l.size, l.Convert(ir.Trunc, ir.U32, size))
}
