package ir

import "slices"

// An Extent is the offsets from Low up to High.
type Extent struct{ Low, High int64 }

// Covers reports whether all of other is in e.
func (e Extent) Covers(other Extent) bool { return e.Low <= other.Low && other.High <= e.High }

// Overlaps reports whether the extents share an offset.
func (e Extent) Overlaps(other Extent) bool { return max(e.Low, other.Low) < min(e.High, other.High) }

// Hull returns the smallest extent that covers both.
func (e Extent) Hull(other Extent) Extent {
	return Extent{min(e.Low, other.Low), max(e.High, other.High)}
}

// A Layout describes a function's stack frame, in offsets from its base.
type Layout struct {
	// Base is the stack pointer on entry, or the constant 0 where that is known
	// and offsets are addresses. It is the address argument of every Frame access.
	Base *Value
	// First is the offset of a callable's stack pointer on entry. It is 0 unless offsets are addresses.
	First int64
	// Extent covers those accesses. The function's first guard has shown that it is on the stack.
	Extent
	// Private holds the slots that no pointer is expected to reach, in order and apart.
	Private []Extent
}

// IsPrivate reports whether the offsets are all in private slots.
func (l *Layout) IsPrivate(e Extent) bool {
	return slices.ContainsFunc(l.Private, func(run Extent) bool { return run.Covers(e) })
}

// Fenced reports whether the class keeps an access away from the function's frame.
func (c Class) Fenced() bool { return c == BelowFrame || c == BesideFrame }

// Accessed returns the type that a load, a store or a defer moves.
func (v *Value) Accessed() Type {
	if v.Op == Load {
		return v.Type
	}
	return v.Args[len(v.Args)-1].Type
}

// Address returns the address argument of a load, a store or a defer. Imm is added to it, in 64 bits.
func (v *Value) Address() *Value {
	if v.Op == Defer {
		return v.Args[1]
	}
	return v.Args[0]
}

// Offsets returns what a load, a store or a defer covers, relative to its address argument.
func (v *Value) Offsets() Extent {
	return Extent{int64(v.Imm), int64(v.Imm + v.Block.Func.Machine.Cells(v.Accessed()))}
}
