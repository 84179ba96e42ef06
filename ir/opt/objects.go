package opt

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/vm2go/vm2go/ir"
)

// findObjects takes data out of the memory of a lean program. A datum that is only reached by
// its label becomes a variable, one that is only reached by whole elements an array, and text that
// nothing writes a string. Data that may be reached together stays together, in memory.
//
// Where a pointer leads is only a guess. For this to be right:
//   - An access to an array is checked to lie in it, and is proved to be at the start of an element.
//   - An access to an area is checked to lie in it. An area stays in memory, so other accesses may reach it too.
//   - The runtime marks the bytes of objects as dropped, and those of strings as constant. Any other access finds that.
func findObjects(p *ir.Program) {
	if p.Machine.StackPointer == nil {
		promoteCells(p)
		return
	}
	dropUncalled(p)
	o := &objectFinder{pointers: followPointers(p), homes: map[*ir.Value]target{}, hints: map[*ir.Value]uint64{}}
	var prints []*ir.Value
	for _, f := range p.Funcs {
		o.early = earlyLoads(f)
		for v := range f.Values {
			if isAccess(v) {
				o.noteAccess(f, v)
			} else if _, _, constant := printed(v); constant {
				prints = append(prints, v)
			} else if v.Op == ir.Host {
				o.noteHost(f, v)
			}
		}
	}
	for _, v := range prints {
		o.foldPrint(v)
	}
	o.assign(slices.ContainsFunc(p.Funcs, func(f *ir.Func) bool { return f.Exported }))
	ordinary := mapOrdinary(p.Machine)
	for access, addr := range o.hints {
		if access.Object == nil && isAccess(access) {
			access.Zone = ordinary.zoneAt(access, addr)
		}
	}
	for _, f := range p.Funcs {
		unmarkAddresses(f)
	}
}

type objectFinder struct {
	*pointers
	// homes holds the one target of each access that has only one.
	homes map[*ir.Value]target
	// hints holds an address that each access to the image probably lies near.
	hints map[*ir.Value]uint64
	// early holds the present function's loads that may go one element beyond their array.
	early map[*ir.Value]bool
}

// keep leaves in memory the data that overlaps some bytes.
func (o *objectFinder) keep(bytes ir.Span, written bool) {
	first := sort.Search(len(o.data), func(i int) bool { return o.data[i].End > bytes.Start })
	for _, d := range o.data[first:] {
		if d.Start >= bytes.End {
			break
		}
		d.kept = true
		d.written = d.written || written
	}
}

func (o *objectFinder) noteAccess(f *ir.Func, v *ir.Value) {
	t, written := v.Accessed(), v.Op == ir.Store
	size := o.machine.Cells(t)
	if addr, fixed := fixedAddress(v.Args[0]); fixed {
		bytes := ir.Span{Start: addr, End: max(addr+size, addr)}
		o.hints[v] = addr
		if i := o.datumAt(addr); i >= 0 && o.data[i].Covers(bytes) && (addr-o.data[i].Start)%size == 0 {
			o.use(v, i)
		} else if o.keep(bytes, written); o.areaAt(addr) != 0 {
			o.homes[v] = o.areaAt(addr)
		}
		return
	}
	p := o.of(f, v.Args[0])
	reached := o.reach(p.targets)
	place := onlyPlace(p.targets)
	if i := slices.IndexFunc(p.targets, func(t target) bool { return o.datumOf(t) >= 0 }); i >= 0 {
		o.hints[v] = o.data[o.datumOf(p.targets[i])].Start
	}
	switch i := o.datumOf(place); {
	case place >= firstArea && i < 0:
		o.homes[v] = place
	case i >= 0 && o.early[v]:
		for _, bytes := range reached {
			o.keep(ir.Span{Start: bytes.Start - min(size, bytes.Start), End: max(bytes.End+size, bytes.End)}, written)
		}
	case i >= 0 && len(reached) == 1 && reached[0] == o.data[i].Span && p.aligned(o.data[i].Start, size):
		o.data[i].indexed = true
		o.use(v, i)
	default:
		for _, bytes := range reached {
			// A wide access at a datum's last byte goes on into the next.
			if !p.aligned(bytes.End, size) && slices.ContainsFunc(p.targets, mayRise) {
				bytes.End = max(bytes.End+size-1, bytes.End)
			}
			o.keep(bytes, written)
		}
	}
}

// mayRise reports whether a pointer may lie above the label that it started at.
func mayRise(t target) bool { return t&(movedUp|inside) != 0 || t < firstArea }

// aligned reports whether a pointer is always a multiple of size away from an address.
func (p pointer) aligned(addr, size uint64) bool {
	return 1<<p.count >= size && (uint64(p.n)-addr)%size == 0
}

// onlyPlace returns the place that all targets share, a loose one aside, or else anywhere.
func onlyPlace(targets []target) (place target) {
	for _, t := range targets {
		switch t = t.place(); {
		case t == loose:
		case t == anywhere, place != anywhere && place != t:
			return anywhere
		default:
			place = t
		}
	}
	return place
}

func (o *objectFinder) use(access *ir.Value, i int) {
	d, t := o.data[i], access.Accessed()
	d.mentioned = true
	d.written = d.written || access.Op == ir.Store
	d.read = d.read || access.Op == ir.Load
	d.kept = d.kept || d.element != ir.Void && d.element != t
	d.element = t
	o.homes[access] = o.targetOf(i)
}

// reach guesses at the data that a pointer with some targets can get to.
func (o *objectFinder) reach(targets []target) (spans []ir.Span) {
	if len(targets) == 0 {
		return []ir.Span{ir.AllMemory}
	}
	for _, t := range targets {
		if i := o.datumOf(t); i >= 0 {
			spans = append(spans, o.reachFrom(i, t))
		} else if t.place() == anywhere {
			spans = append(spans, o.pointedAt()...)
		}
	}
	return slices.Compact(spans)
}

// pointedAt returns the data that a pointer of unknown origin may lead to: all but single numbers that are used by name.
func (o *objectFinder) pointedAt() (spans []ir.Span) {
	for _, d := range o.data {
		if !o.isSingle(d) || d.taken {
			spans = append(spans, d.Span)
		}
	}
	return spans
}

func (o *objectFinder) isSingle(d *datum) bool {
	return d.End-d.Start <= o.machine.Cells(o.machine.StackPointer.Type)
}

// reachFrom takes a pointer to stay in its datum, unless the way that it moves says otherwise.
func (o *objectFinder) reachFrom(i int, t target) ir.Span {
	// An address that is written as label-97 may lead to a datum this far on.
	const farthestBias = 256
	d := o.data[i]
	span := d.Span
	up, down := t&movedUp != 0, t&movedDown != 0
	if before := o.data[max(i-1, 0)]; down && t&inside == 0 && before.End == d.Start {
		// A pointer that starts at a label and goes down starts at the end of what lies before it.
		if !up || !before.mentioned && before.name != "" || labelsAt(o.machine.Data, d.Start) > 1 {
			span.Start = before.Start
		}
	}
	if up && t&inside != 0 {
		span.End += farthestBias
	}
	for _, next := range o.data[i+1:] {
		// Fields and elements may have labels of their own.
		if !up || next.Start != span.End || next.mentioned && (!o.isSingle(d) || !o.isSingle(next)) {
			break
		}
		span.End = next.End
	}
	return span
}

// noteHost keeps the text that a runtime method reads, up to its NUL, and the buffers that it writes.
func (o *objectFinder) noteHost(f *ir.Func, v *ir.Value) {
	image := o.machine.Data.Image
	for _, i := range slices.Concat(v.Host.Sources, v.Host.Buffers) {
		written := slices.Contains(v.Host.Buffers, i)
		reached := o.reach(o.of(f, v.Args[i]).targets)
		if addr, fixed := fixedAddress(v.Args[i]); fixed {
			reached = []ir.Span{one(addr)}
		}
		for _, bytes := range reached {
			if !written && bytes.Start < uint64(len(image)) {
				text, _, _ := strings.Cut(image[bytes.Start:], "\x00")
				bytes.End = max(bytes.End, bytes.Start+uint64(len(text))+1)
			}
			o.keep(bytes, written)
		}
	}
}

// printed returns what a host call would print if the image stayed as it is.
func printed(v *ir.Value) (text string, from ir.Span, constant bool) {
	if v.Op != ir.Host || v.Host.Prints == nil {
		return "", from, false
	}
	args := make([]uint64, len(v.Args))
	for i, arg := range v.Args {
		if args[i], constant = fixedAddress(arg); !constant {
			return "", from, false
		}
	}
	return v.Host.Prints(args)
}

var printText = &ir.HostFunc{Name: "PrintText", TakesText: true}

func (o *objectFinder) foldPrint(v *ir.Value) {
	text, from, _ := printed(v)
	data := o.machine.Data
	first := o.datumAt(from.Start)
	constant := first >= 0
	for i := first; constant && i < len(o.data) && o.data[i].Start < from.End; i++ {
		constant = !o.data[i].written && o.data[i].name != ""
	}
	o.keep(from, false)
	if !constant || !slices.ContainsFunc(data.Spans, func(s ir.Span) bool { return s.Covers(from) }) {
		return
	}
	data.Constant = append(data.Constant, from)
	v.Host, v.Text, v.Args, v.Checked = printText, text, nil, false
}

// assign makes the objects, and gives them to their accesses. Unless Go code can see it, a variable that nothing reads is not stored to.
func (o *objectFinder) assign(exported bool) {
	data := o.machine.Data
	objects := map[target]*ir.Object{}
	for i, area := range data.Areas {
		objects[firstArea+target(i)*targetStep] = area
	}
	for i, d := range o.data {
		if d.kept || d.name == "" || d.element == ir.Void || d.written && d.Overlaps(data.ReadOnly) {
			continue
		}
		size := o.machine.Cells(d.element)
		if (d.End-d.Start)%size != 0 && d.indexed {
			continue
		}
		object := &ir.Object{Name: d.name, Kind: ir.Array, Span: d.Span, Element: d.element}
		object.End -= (d.End - d.Start) % size
		if o.machine.Len(object) == 1 && !d.indexed {
			object.Kind = ir.Variable
		}
		objects[o.targetOf(i)] = object
		data.Objects = append(data.Objects, object)
	}
	for access, home := range o.homes {
		access.Object = objects[home]
		if _, fixed := fixedAddress(access.Args[0]); fixed && access.Object != nil && access.Object.Kind != ir.Area {
			access.Checked = false
			if !exported && !o.data[o.datumOf(home)].read {
				access.Object = nil
				access.Remove()
			}
		}
	}
}

// promoteCells makes values of all the memory of a program that is one function, and only has constant addresses.
//
// For this to be right, the memory must start as zeros, and nothing else may read or write it.
func promoteCells(p *ir.Program) {
	f := p.Funcs[0]
	for v := range f.Values {
		if len(p.Funcs) > 1 || isAccess(v) && !isConstant(v.Args[0]) || v.Op == ir.Host && !v.Host.Writes.Empty() {
			return
		}
	}
	cells := map[uint64]*variable{}
	var early []*ir.Value
	for v := range f.Values {
		if !isAccess(v) {
			continue
		}
		addr := v.Args[0].Imm
		if cells[addr] == nil {
			cells[addr] = newVariable(v.Accessed(), &ir.Reg{Name: fmt.Sprint("slot", addr), Type: v.Accessed(), Slot: true})
			cells[addr].last[f.Blocks[0]] = f.Const(v.Accessed(), 0)
		}
		switch x := cells[addr]; {
		case v.Op == ir.Store:
			x.last[v.Block] = v.Args[1]
			v.Remove()
		case x.last[v.Block] != nil:
			v.ReplaceWith(x.last[v.Block])
		default:
			early = append(early, v)
		}
	}
	for _, load := range early {
		load.ReplaceWith(cells[load.Args[0].Imm].atStart(load.Block))
	}
	f.Tidy()
	simplify(f)
}
