package bof

import (
	"cmp"
	"slices"

	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/bof"
)

// zones holds where accesses may go. The arrays have the zone with the stack, then the one without.
type zones struct {
	stack         *ir.Zone
	loads, stores [2]*ir.Zone
}

// makeZones returns the zone of all memory.
func (l *lifter) makeZones() *ir.Zone {
	region := func(start, size uint64) ir.Region { return ir.Region{Span: ir.Span{Start: start, End: start + size}} }
	stack, heap := region(l.StackStart, bof.StackSize), region(l.Heap, bof.InitialHeapSize)
	if l.syscalls[bof.SysGrowHeap] {
		heap.Size = l.heapSize
	}
	var data []ir.Region
	for _, span := range slices.Backward(l.outside(l.graph.Fixed())) {
		if span.End-span.Start >= bof.WordSize {
			data = append(data, ir.Region{Span: span})
		}
	}
	data = largest(data)
	// A region whose address the program asks for is likelier than one that it does not.
	var asked, unasked []ir.Region
	for number, r := range [...]ir.Region{bof.SysHeapInfo: heap, bof.SysScreenInfo: region(l.Framebuffer, bof.FramebufferSize)} {
		if l.syscalls[uint64(number)] && !r.Empty() {
			asked = append(asked, r)
		} else if !r.Empty() {
			unasked = append(unasked, r)
		}
	}
	pair := func(name string, inProgram ...ir.Region) [2]*ir.Zone {
		regions := slices.Concat(asked, inProgram, unasked)
		return [2]*ir.Zone{{Name: name, Regions: append(slices.Clone(regions), stack)}, {Name: name + "Data", Regions: regions}}
	}
	l.zones = zones{&ir.Zone{Name: "stack", Regions: []ir.Region{stack}}, pair("readable", region(0, l.ProgramEnd)), pair("writable", data...)}
	return l.loads[0]
}

// check guards an access, and returns what that tells about it.
func (l *lifter) check(zones [2]*ir.Zone, addr *ir.Value, onStack bool) (*ir.Zone, ir.Class) {
	zone, class := zones[0], ir.Anywhere
	if onStack {
		zone, class = l.stack, ir.OnStack
	} else if l.Private {
		zone, class = zones[1], ir.OffStack
	}
	l.Check(zone, class, addr, bof.WordSize)
	return zone, class
}

func (l *lifter) load(addr *ir.Value, onStack bool) *ir.Value {
	zone, class := l.check(l.loads, addr, onStack)
	return l.Read(zone, class, ir.U64, addr)
}

func (l *lifter) onStack(base uint8) bool { return base == bof.SP || l.IsFramePointer(base) }

func (l *lifter) move(a, b *ir.Value) {
	to, from := l.in.Operands[0], l.in.Operands[1]
	switch {
	case l.in.Kinds[0] == bof.Memory:
		zone, class := l.check(l.stores, a, l.onStack(to.Reg))
		l.Write(zone, class, a, b)
	case l.in.Kinds[1] == bof.Memory:
		l.set(to.Reg, l.load(b, l.onStack(from.Reg)))
	default:
		l.set(to.Reg, b)
	}
}

func (l *lifter) useStack(operand *ir.Value) {
	switch l.in.Op {
	case bof.PUSH:
		l.push(operand)
	case bof.POP:
		l.set(l.in.Operands[0].Reg, l.pop(1)[0])
	case bof.PUSHF:
		l.push(l.flagsWord())
	case bof.POPF:
		l.setFlags(l.pop(1)[0])
	case bof.PUSHA:
		var values []*ir.Value
		for reg := range uint8(bof.NumGeneral) {
			values = append(values, l.get(reg+1))
		}
		l.push(values...)
	case bof.POPA:
		for i, v := range l.pop(bof.NumGeneral) {
			l.set(uint8(bof.NumGeneral-i), v)
		}
	}
}

func (l *lifter) push(values ...*ir.Value) {
	sp, size := l.get(bof.SP), uint64(len(values))*bof.WordSize
	l.Check(l.stack, ir.OnStack, l.Immediate(ir.Sub, sp, size), size)
	for _, v := range values {
		sp = l.Immediate(ir.Sub, sp, bof.WordSize)
		l.Write(l.stack, ir.OnStack, sp, v)
	}
	l.set(bof.SP, sp)
}

func (l *lifter) pop(count int) (values []*ir.Value) {
	sp := l.get(bof.SP)
	l.Check(l.stack, ir.OnStack, sp, uint64(count)*bof.WordSize)
	for range count {
		values, sp = append(values, l.Read(l.stack, ir.OnStack, ir.U64, sp)), l.Immediate(ir.Add, sp, bof.WordSize)
	}
	l.set(bof.SP, sp)
	return values
}

// largest keeps the largest runs of data, in their order. A check costs a comparison for each, and a store to another is interpreted.
func largest(data []ir.Region) []ir.Region {
	const most = 256
	bySize := slices.Clone(data)
	slices.SortStableFunc(bySize, func(a, b ir.Region) int { return cmp.Compare(b.End-b.Start, a.End-a.Start) })
	kept := bySize[:min(len(bySize), most)]
	return slices.DeleteFunc(data, func(r ir.Region) bool { return !slices.Contains(kept, r) })
}
