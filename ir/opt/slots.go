package opt

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// A leanFrame says which of a function's stack slots become values, and which stay in memory.
// All offsets are from its base, the first stack pointer. Those from 0 up are its caller's.
type leanFrame struct {
	f    *ir.Func
	base *ir.Value
	// places holds what is accessed at fixed offsets, by the function or by a callee.
	places map[ir.Extent]*place
	// low is the lowest fixed offset of all.
	low int64
	// varies is set if the stack pointer is not always at a fixed offset. Everything below top is then in memory.
	varies bool
	top    int64
	// taken holds the offsets whose addresses are used as values.
	taken map[int64]bool
	// exposes is set if the function reaches its caller's slots in memory.
	exposes bool
	// private holds the slots that become values, in order, and shared the runs between them that pointers may reach.
	private []*place
	shared  []ir.Extent
}

// A place is a slot of one size, and what is done with it.
type place struct {
	ir.Extent
	t ir.Type
	// loaded and stored are by way of the stack pointer or the frame pointer, and pointedAt in any other way.
	loaded, stored, pointedAt, readInALoop bool
	// saves is set if it only keeps a register for the caller.
	saves bool
	// names holds what the source calls it at each load, and storedAs at a store.
	names    []string
	storedAs string
	// value and set name its contents, and the fact that it has been written.
	value, set *ir.Reg
}

// farthestArgument bounds the offsets in a caller's frame that are passed as values.
const farthestArgument = 512

type leanFrames map[*ir.Func]*leanFrame

// surveyFrames decides every function's frame. Taken gives the offsets whose addresses are used, by the function's index.
func surveyFrames(p *ir.Program, taken []map[int64]bool) leanFrames {
	frames := leanFrames{}
	for i, f := range p.Funcs {
		frames[f] = &leanFrame{f: f, base: stackBase(f), places: map[ir.Extent]*place{}, taken: maps.Clone(taken[i])}
		frames[f].survey()
	}
	order := calleesFirst(p)
	for changed := true; changed; {
		changed = false
		for _, f := range order {
			changed = frames[f].inherit(frames) || changed
		}
	}
	for _, frame := range frames {
		frame.divide()
	}
	return frames
}

func (fr *leanFrame) height(v *ir.Value) (offset int64, fixed bool) {
	return heightOf(fr.base, v, fr.f.Machine)
}

func (fr *leanFrame) wordSize() int64 { return int64(fr.f.Machine.Cells(fr.base.Type)) }

func (fr *leanFrame) placeAt(offset int64, t ir.Type) *place {
	extent := ir.Extent{Low: offset, High: offset + int64(fr.f.Machine.Cells(t))}
	if fr.places[extent] == nil {
		fr.places[extent] = &place{Extent: extent, t: t}
	}
	fr.low = min(fr.low, offset)
	return fr.places[extent]
}

// placeOf returns the place of an access, or nil if its offset is not fixed.
func (fr *leanFrame) placeOf(access *ir.Value) *place {
	offset, fixed := fr.height(access.Args[0])
	if !fixed {
		return nil
	}
	return fr.placeAt(offset, access.Accessed())
}

func isMarker(v *ir.Value) bool { return v.Op == ir.Host && v.Host == ir.MoveSP }

func (fr *leanFrame) survey() {
	loops := findLoops(fr.f)
	fr.top = math.MinInt64
	if fr.f.Kind == ir.Callable {
		fr.placeAt(0, fr.base.Type) // No pointer may reach the return address, even if nothing reads it.
	}
	for v := range fr.f.Values {
		switch {
		case isAccess(v) && fr.placeOf(v) != nil:
			fr.note(fr.placeOf(v), v, loops.depth(v.Block) > 0)
		case isMarker(v):
			fr.noteMove(v)
		case v.Op == ir.Return:
			for _, arg := range v.Args {
				if arg.Op == ir.Load && fr.placeOf(arg) != nil && arg.Reg != nil && arg.Reg.Argument != 1 {
					fr.placeOf(arg).saves = true
				}
			}
		}
	}
}

// ownName returns the name that the source always gives the slot, or "".
func (p *place) ownName() string {
	if len(p.names) == 0 || p.saves && len(p.names) == 1 && p.storedAs != p.names[0] || len(slices.Compact(slices.Clone(p.names))) > 1 {
		return ""
	}
	return p.names[0]
}

func (fr *leanFrame) note(p *place, access *ir.Value, inALoop bool) {
	if name := fr.f.Machine.Data.Names[access.PC]; name != "" && access.Op == ir.Load {
		p.names = append(p.names, name)
	} else if name != "" {
		p.storedAs = name
	}
	switch {
	case access.Class != ir.OnStack:
		p.pointedAt = true
	case access.Op == ir.Load:
		p.loaded = true
		p.readInALoop = p.readInALoop || inALoop
	default:
		p.stored = true
		saved := access.Args[1]
		p.saves = p.saves || saved.Op == ir.Param && slices.Contains(fr.f.Kept, saved.Reg)
	}
}

// noteMove finds how high the stack pointer is where it stops being fixed.
func (fr *leanFrame) noteMove(marker *ir.Value) {
	offset, fixed := fr.height(marker.Args[1])
	if fixed {
		fr.low = min(fr.low, offset)
		return
	}
	fr.varies = true
	seen := map[*ir.Value]bool{}
	var follow func(*ir.Value)
	follow = func(v *ir.Value) {
		if offset, fixed := fr.height(v); fixed {
			fr.top = max(fr.top, offset)
		} else if from := baseOf(v); from != nil && from.Op == ir.Phi && !seen[from] {
			seen[from] = true
			for _, arg := range from.Args {
				follow(arg)
			}
		}
	}
	follow(marker.Args[0])
}

// inherit counts what callees do with this frame as its own accesses, and reports whether its caller must look again.
func (fr *leanFrame) inherit(frames leanFrames) (changed bool) {
	before := fr.outward()
	for _, call := range callsIn(fr.f) {
		sp, fixed := fr.height(stackArgument(call))
		if !fixed {
			continue
		}
		callee := frames[call.Callee]
		for _, theirs := range callee.sorted() {
			if theirs.Low >= 0 && theirs.Low <= farthestArgument {
				p := fr.placeAt(sp+theirs.Low, theirs.t)
				p.loaded = true
				p.stored = p.stored || theirs.stored || theirs.pointedAt
			}
		}
		if callee.exposes {
			fr.taken[sp+fr.wordSize()] = true
		}
	}
	for offset := range fr.taken {
		fr.exposes = fr.exposes || offset > 0 && fr.f.Kind == ir.Callable
	}
	for _, p := range fr.overlapping() {
		fr.exposes = fr.exposes || p.High > 0 && fr.f.Kind == ir.Callable
	}
	return fr.outward() != before
}

// outward sums up what callers can see of the frame. It only grows.
func (fr *leanFrame) outward() (sum int) {
	for _, p := range fr.places {
		if p.Low >= 0 {
			sum += 1 + bit(p.stored)
		}
	}
	return sum + bit(fr.exposes)
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

func (fr *leanFrame) sorted() []*place {
	return slices.SortedFunc(maps.Values(fr.places), func(a, b *place) int {
		return cmp.Or(cmp.Compare(a.Low, b.Low), cmp.Compare(a.High, b.High))
	})
}

// overlapping returns the places that share a byte with one of another size or offset.
func (fr *leanFrame) overlapping() (found []*place) {
	all := fr.sorted()
	for i, p := range all {
		for _, later := range all[i+1:] {
			if later.Low >= p.High {
				break
			}
			found = append(found, p, later)
		}
	}
	return found
}

// divide chooses the private slots and the shared runs.
func (fr *leanFrame) divide() {
	fr.top = min(fr.top, 0)
	overlapping := fr.overlapping()
	for _, p := range fr.sorted() {
		if !slices.Contains(overlapping, p) && fr.isPrivate(p) {
			fr.private = append(fr.private, p)
		}
	}
	from := fr.low
	if fr.varies {
		fr.top = 0
		if len(fr.private) > 0 {
			fr.top = min(fr.private[0].Low, 0)
		}
		from = fr.top
	}
	inMemory := len(fr.taken) > 0 || len(fr.private) < len(fr.places)
	share := func(low, high int64) {
		if low < min(high, 0) && (inMemory || fr.varies) {
			fr.shared = append(fr.shared, ir.Extent{Low: low, High: min(high, 0)})
		}
	}
	for _, p := range fr.private {
		share(from, p.Low)
		from = max(from, p.High)
	}
	share(from, 0)
}

// isPrivate guesses that no pointer reaches a slot. Where it is wrong, the pointer finds the slot dropped, and ends the run.
//
// A pointer to a local may lead to anything above it: an array's elements, a record's fields. It is
// taken to stop at a variable that a loop reads by name, if there are bytes without a name in between.
func (fr *leanFrame) isPrivate(p *place) bool {
	switch {
	case p.High > 0 && (fr.f.Kind == ir.Start || p.Low < 0 || p.Low > farthestArgument):
		return false
	case p.Low >= 0:
		return p.Low == 0 || !fr.exposes
	case fr.varies && (p.Low < fr.top || fr.top == math.MinInt64 || !p.loaded):
		return false
	case len(fr.taken) == 0 || p.saves:
		return true
	case p.pointedAt || !p.loaded || !p.stored:
		return false
	}
	for offset := range fr.taken {
		if fr.isFramePointer(offset) || offset < p.High && (!p.readInALoop || !fr.hasGap(offset, p.Low)) {
			return false
		}
	}
	return true
}

// isFramePointer reports whether an offset is the top of the locals, from where code may reach down to any of them.
func (fr *leanFrame) isFramePointer(offset int64) bool {
	p := fr.places[ir.Extent{Low: offset, High: offset + fr.wordSize()}]
	return offset == 0 || p != nil && p.saves
}

// hasGap reports whether some byte between two offsets is never accessed by name.
func (fr *leanFrame) hasGap(from, to int64) bool {
	for _, p := range fr.sorted() {
		if p.Low <= from && (p.loaded || p.stored) {
			from = max(from, p.High)
		}
	}
	return from < to
}

// takenOffsets returns the offsets whose addresses a function uses as values, once its slots have become values.
func takenOffsets(f *ir.Func, base *ir.Value) (taken []int64) {
	for v := range f.Values {
		for i, arg := range v.Args {
			if offset, fixed := heightOf(base, arg, f.Machine); fixed && escapes(v, i) {
				taken = append(taken, offset)
			}
		}
	}
	return taken
}

// escapes reports whether v lets its argument i, a stack address, go where accesses are not followed.
func escapes(v *ir.Value, i int) bool {
	sp := v.Block.Func.Machine.StackPointer
	switch v.Op {
	case ir.Host:
		return slices.Contains(v.Host.Sources, i) || slices.Contains(v.Host.Buffers, i)
	case ir.Phi:
		return v.Reg != sp
	case ir.Sub:
		return i == 0 && v.Reg != sp
	case ir.Return:
		return v.Block.Func.Results[i] != sp
	case ir.Load, ir.Store:
		return i == 1 || v.Class != ir.OnStack
	}
	return takesAddress(v, i)
}
