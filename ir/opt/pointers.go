package opt

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"

	"github.com/vm2go/vm2go/ir"
)

// A datum is the bytes from one label of data up to the next, and what the program does with them.
type datum struct {
	ir.Span
	name string
	// mentioned is set if its address is used, written if a store may reach it, and kept if it must stay in memory.
	mentioned, written, kept bool
	// taken is set if its address is used for more than an access.
	taken bool
	// read is set if an access loads from it.
	read bool
	// element is the type of its accesses, and indexed is set if any has an address that varies.
	element ir.Type
	indexed bool
}

// A target is where a pointer is guessed to lead: a datum by its number, an area, or one of the constants below.
// Its low bits say how the pointer has moved from there.
type target int32

const (
	movedUp target = 1 << iota
	movedDown
	// inside is set if the pointer did not start at a label.
	inside
	targetStep
)

const (
	// anywhere stands for more targets than are kept.
	anywhere target = iota * targetStep
	// elsewhere is the stack, the heap or the screen.
	elsewhere
	// loose is a number that could be the address of free memory.
	loose
	firstArea
)

func (t target) place() target { return t &^ (targetStep - 1) }

// A pointer is what is known of a value. Its targets are a guess, and its low bits are proved.
type pointer struct {
	targets []target
	lowBits
}

// lowBits says that a value's lowest count bits are those of n. Nothing has reached it yet unless reached is set.
type lowBits struct {
	reached  bool
	count, n uint8
}

const mostLowBits = 3

func knownBits(count int, n uint64) lowBits {
	count = min(count, mostLowBits)
	return lowBits{reached: true, count: uint8(count), n: uint8(n & (1<<count - 1))}
}

func (a lowBits) join(b lowBits) lowBits {
	if !a.reached || !b.reached {
		return cmp.Or(a, b)
	}
	return knownBits(min(int(a.count), int(b.count), bits.TrailingZeros8(a.n^b.n)), uint64(a.n))
}

func (a lowBits) zeros() int { return min(int(a.count), bits.TrailingZeros8(a.n)) }

// pointers follows addresses through a whole lean program, regardless of the order of its instructions.
type pointers struct {
	machine *ir.Machine
	data    []*datum
	// values is by value ID, results by index, and contents holds the pointers that are stored at each place.
	values, results map[*ir.Func][]pointer
	contents        map[target]*pointer
	changed         bool
}

func followPointers(p *ir.Program) *pointers {
	a := &pointers{
		machine: p.Machine, data: divideData(p.Machine.Data),
		values: map[*ir.Func][]pointer{}, results: map[*ir.Func][]pointer{}, contents: map[target]*pointer{},
	}
	a.readImage()
	order := calleesFirst(p)
	for _, f := range order {
		a.values[f] = make([]pointer, f.NumValues())
		a.results[f] = make([]pointer, len(f.Results))
		for _, param := range f.Params {
			if f.Exported && param.Reg == f.Machine.StackPointer {
				a.values[f][param.ID] = unknown(elsewhere)
			} else if f.Exported {
				a.values[f][param.ID] = unknown(anywhere)
			}
		}
	}
	for a.changed = true; a.changed; {
		a.changed = false
		slices.Reverse(order)
		for _, f := range order {
			for v := range f.Values {
				a.follow(f, v)
			}
		}
	}
	return a
}

func unknown(targets ...target) pointer { return pointer{targets: targets, lowBits: knownBits(0, 0)} }

// divideData returns the data by address. Bytes that come before any label are a datum without a name.
func divideData(data *ir.Data) (all []*datum) {
	labels := data.Labels
	for _, span := range data.Spans {
		all = append(all, &datum{Span: span})
		for ; len(labels) > 0 && labels[0].Addr < span.End; labels = labels[1:] {
			switch label, last := labels[0], all[len(all)-1]; {
			case label.Addr > last.Start:
				all = append(all, &datum{Span: ir.Span{Start: label.Addr, End: span.End}, name: label.Name})
				last.End = label.Addr
			case label.Addr == last.Start:
				last.name = label.Name
			}
		}
	}
	return all
}

// readImage finds the addresses that the data starts with.
func (a *pointers) readImage() {
	t := a.machine.StackPointer.Type
	size := a.machine.Cells(t)
	for i, d := range a.data {
		for at := d.Start; at+size <= d.End; at += size {
			if n := a.machine.Number(t, at); namesData(a.machine.Data, n) || a.areaAt(n) != 0 || a.machine.Data.Elsewhere.Covers(one(n)) {
				a.join(a.contentsOf(a.targetOf(i)), a.address(n))
				a.noteTaken(n)
			}
		}
	}
}

func (a *pointers) noteTaken(addr uint64) {
	if i := a.datumAt(addr); i >= 0 {
		a.data[i].taken = true
	}
}

func one(addr uint64) ir.Span { return ir.Span{Start: addr, End: max(addr+1, addr)} }

func (a *pointers) targetOf(datum int) target {
	return firstArea + target(len(a.machine.Data.Areas)+datum)*targetStep
}

// datumOf returns the number of a target's datum, which is negative if it has none.
func (a *pointers) datumOf(t target) int { return int((t.place() - a.targetOf(0)) / targetStep) }

// datumAt returns the number of the datum that holds an address or ends there, or else -1.
func (a *pointers) datumAt(addr uint64) int {
	i := sort.Search(len(a.data), func(i int) bool { return a.data[i].Start > addr }) - 1
	if i < 0 || addr > a.data[i].End {
		return -1
	}
	return i
}

func (a *pointers) areaAt(addr uint64) target {
	for i, area := range a.machine.Data.Areas {
		if area.Start <= addr && addr <= area.End {
			return firstArea + target(i)*targetStep
		}
	}
	return 0
}

// address describes a constant that is an address.
func (a *pointers) address(n uint64) pointer {
	i := a.datumAt(n)
	if i < 0 {
		return a.number(n)
	}
	a.data[i].mentioned = true
	t := a.targetOf(i)
	if n != a.data[i].Start {
		t |= inside
	}
	return pointer{targets: []target{t}, lowBits: knownBits(mostLowBits, n)}
}

// number describes any other constant.
func (a *pointers) number(n uint64) pointer {
	p := pointer{lowBits: knownBits(mostLowBits, n)}
	data, stack := a.machine.Data, stackSpan(a.machine)
	switch {
	case a.areaAt(n) != 0 && data.Numbers[n]:
		p.targets = []target{loose} // The runtime says where an area is, so this is more likely a size.
	case a.areaAt(n) != 0:
		p.targets = []target{a.areaAt(n)}
	case data.Elsewhere.Covers(one(n)), n >= data.Deepest && n <= stack.End:
		p.targets = []target{elsewhere}
	case a.datumAt(n) >= 0 && data.Numbers == nil:
		p.targets = []target{a.targetOf(a.datumAt(n)) | inside}
	case stack.Covers(one(n)):
		p.targets = []target{loose}
	}
	return p
}

func (a *pointers) of(f *ir.Func, v *ir.Value) pointer {
	if isConstant(v) {
		return a.number(v.Imm)
	}
	return a.values[f][v.ID]
}

func (a *pointers) contentsOf(t target) *pointer {
	// The bytes of memory are one place, since an access that has several targets may reach any of them.
	if t = t.place(); t < firstArea {
		t = elsewhere
	}
	if a.contents[t] == nil {
		a.contents[t] = new(pointer)
	}
	return a.contents[t]
}

func (a *pointers) join(into *pointer, other pointer) {
	const mostTargets = 48
	if joined := into.join(other.lowBits); joined != into.lowBits {
		into.lowBits, a.changed = joined, true
	}
	for _, t := range other.targets {
		if len(into.targets) >= mostTargets {
			t = anywhere
		}
		if at, known := slices.BinarySearch(into.targets, t); !known {
			into.targets, a.changed = slices.Insert(into.targets, at, t), true
		}
	}
}

func (a *pointers) follow(f *ir.Func, v *ir.Value) {
	own := &a.values[f][v.ID]
	for i, arg := range v.Args {
		if arg.Op == ir.Address && (i > 0 || !isAccess(v)) {
			a.noteTaken(arg.Imm)
		}
	}
	switch {
	case v.Op == ir.Address:
		a.join(own, a.address(v.Imm))
	case v.Op == ir.Phi, v.Op == ir.Select:
		for _, arg := range v.Args[bit(v.Op == ir.Select):] {
			a.join(own, a.of(f, arg))
		}
	case v.Op == ir.Call:
		for i, param := range v.Callee.Params {
			a.join(&a.values[v.Callee][param.ID], a.of(f, v.Args[1+i]))
		}
	case v.Op == ir.Return:
		for i, arg := range v.Args {
			a.join(&a.results[f][i], a.of(f, arg))
		}
	case isCallResult(v):
		a.join(own, a.results[v.Args[0].Callee][v.Imm])
	case v.Op == ir.Get && !v.Reg.Pinned, v.Op == ir.Result && slices.Contains(v.Args[0].Host.Addresses, int(v.Imm)):
		a.join(own, unknown(elsewhere))
	case isAccess(v):
		a.access(f, v)
	case v.Op.Binary() && !v.Op.Compares():
		p := arithmeticOn(v, a.of(f, v.Args[0]), a.of(f, v.Args[1]))
		if v.Op == ir.Add && p.reached && p.count == 0 {
			p.lowBits = a.lowBitsOfSum(f, affineOf(v))
		}
		a.join(own, p)
	default:
		a.join(own, unknown())
	}
}

// lowBitsOfSum sees that table + i + i is even.
func (a *pointers) lowBitsOfSum(f *ir.Func, sum affine) lowBits {
	count, n := mostLowBits, sum.constant
	for _, t := range sum.terms {
		term := a.of(f, t.v)
		count = min(count, int(term.count)+bits.TrailingZeros64(t.times))
		n += uint64(term.n) * t.times
	}
	return knownBits(count, n)
}

func (a *pointers) access(f *ir.Func, v *ir.Value) {
	own := &a.values[f][v.ID]
	a.join(own, unknown())
	if !isAddressType(a.machine, v.Accessed()) {
		return
	}
	targets := a.of(f, v.Args[0]).targets
	if addr, fixed := fixedAddress(v.Args[0]); fixed && a.datumAt(addr) >= 0 {
		targets = []target{a.targetOf(a.datumAt(addr))}
	}
	for _, t := range targets {
		if v.Op == ir.Store {
			a.join(a.contentsOf(t), a.of(f, v.Args[1]))
		} else if a.join(own, unknown(a.contentsOf(t).targets...)); t.place() == anywhere {
			a.join(own, unknown(anywhere))
		}
	}
}

// fixedAddress returns a value that is a constant, or a label's address and a constant.
func fixedAddress(v *ir.Value) (addr uint64, fixed bool) {
	base, offset := plus(v)
	if base != nil && base.Op == ir.Address {
		return (base.Imm + offset) & v.Type.Mask(), true
	}
	return offset, base == nil
}

func moved(targets []target, how target) (result []target) {
	for _, t := range targets {
		result = append(result, t|how)
	}
	return result
}

// arithmeticOn takes a sum to point where either term does, and a product to point nowhere.
func arithmeticOn(v *ir.Value, x, y pointer) (p pointer) {
	both := min(int(x.count), int(y.count))
	p.lowBits = knownBits(0, 0)
	switch v.Op {
	case ir.Add:
		p.lowBits = knownBits(both, uint64(x.n+y.n))
		if amount := v.Args[1]; isConstant(amount) && v.Type.Signed(amount.Imm) < 0 {
			p.targets = moved(x.targets, movedDown)
		} else {
			p.targets = moved(slices.Concat(x.targets, y.targets), movedUp)
		}
	case ir.Sub:
		p.lowBits = knownBits(both, uint64(x.n-y.n))
		p.targets = moved(x.targets, movedDown)
	case ir.And:
		p.lowBits = knownBits(max(x.zeros(), y.zeros()), 0)
		// A small mask leaves an index, and a large one aligns an address.
		if mask := v.Args[1]; !isConstant(mask) || v.Type.Signed(mask.Imm) < 0 {
			p.targets = moved(slices.Concat(x.targets, y.targets), movedDown)
		}
	case ir.Or, ir.Xor:
		p.lowBits = knownBits(min(x.zeros(), y.zeros()), 0)
		p.targets = moved(slices.Concat(x.targets, y.targets), movedUp)
	case ir.Mul:
		p.lowBits = knownBits(x.zeros()+y.zeros(), 0)
	case ir.Shl:
		p.lowBits = knownBits(x.zeros()+int(v.Args[1].Imm), 0)
	}
	if !x.reached || !y.reached {
		p.lowBits = lowBits{}
	}
	return p
}
