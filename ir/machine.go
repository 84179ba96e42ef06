package ir

import "math"

// A Machine describes a guest machine to the optimiser and the back end.
type Machine struct {
	// Package names the machine's folders under runtime and interp.
	Package string
	Regs    []*Reg

	// CellBits is the width of what one address holds.
	CellBits uint64
	// ByteOrder is "Big" or "Little" if an access can span cells.
	ByteOrder string
	// Lasting is memory that the runtime always holds, so that it is safe to load from
	// ahead of a guard. Where addresses are narrower than 64 bits, there is no other.
	Lasting Span

	// Backed, unless it is zero, is addresses that the runtime holds harmless memory
	// for. No access may be able to leave it, whatever its guard has let through.
	Backed Extent
	// Data is nil unless the program is lean.
	Data *Data
	// Memory, unless it is nil, is all that the guest can reach. Every zone lies within it.
	Memory *Zone
	// Fixed covers the code that translation takes as unchanged, in order. No store's zone holds any of it.
	Fixed []Span
	// StackPointer and Stack are nil if calls keep no frames in memory. The stack
	// grows down, within the zone's one region, where every kind of access is allowed.
	// It is less than a quarter of the address space.
	StackPointer *Reg
	Stack        *Zone
}

// AddReg adds a register to the machine and returns it.
func (m *Machine) AddReg(r Reg) *Reg {
	if r.Stored == Void {
		r.Stored = r.Type
	}
	r.number = len(m.Regs)
	m.Regs = append(m.Regs, &r)
	return &r
}

// Cells returns the number of addresses that a value of type t takes.
func (m *Machine) Cells(t Type) uint64 { return t.Bits() / m.CellBits }

// A Reg is a register. Its home is a field of the runtime's machine.
type Reg struct {
	Name string
	Type Type
	// Field names the home, which is element Index of it if Indexed is set.
	Field   string
	Indexed bool
	Index   int
	// Stored is the home's type, if wider than Type.
	Stored Type
	// Pinned keeps the register at home, where runtime methods may change it.
	Pinned bool
	// NeverAtHome keeps the register in values, so that a state can hold another value of it than the code around does.
	NeverAtHome bool
	// Aside marks a register that instructions set beside their results, such as the flags.
	Aside bool
	// Argument counts the registers that take arguments, from 1. The first also holds a function's result.
	Argument int
	// Slot is set if this is no register of the machine, but stands for a slot of the stack at Index from a frame's base.
	Slot bool
	// Named is set if Name is what the source calls that slot.
	Named bool
	// Min is a value that a pinned register never goes below.
	Min uint64

	number int
}

// A Span is the addresses from Start up to End.
type Span struct{ Start, End uint64 }

// AllMemory spans every address.
var AllMemory = Span{0, math.MaxUint64}

// Empty reports whether the span has no address.
func (s Span) Empty() bool { return s.Start >= s.End }

// Overlaps reports whether the spans share an address.
func (s Span) Overlaps(t Span) bool { return max(s.Start, t.Start) < min(s.End, t.End) }

// Covers reports whether all of t is in s.
func (s Span) Covers(t Span) bool { return s.Start <= t.Start && t.End <= s.End }

// Hull returns the smallest span that covers both.
func (s Span) Hull(t Span) Span {
	switch {
	case s.Empty():
		return t
	case t.Empty():
		return s
	}
	return Span{min(s.Start, t.Start), max(s.End, t.End)}
}

// A Region is memory that one access can lie within.
type Region struct {
	Span
	// Size, if not nil, is a pinned register that holds the region's present
	// size. The region only grows, and Span is what it starts as.
	Size *Reg
}

// A Zone is the regions that translated code allows one kind of access in.
// The likeliest comes first.
type Zone struct {
	Name    string
	Regions []Region
}

// A Class says how an access relates to the stack. Its guard makes it true.
type Class uint8

const (
	// Anywhere promises nothing.
	Anywhere Class = iota
	// OnStack is within the machine's stack zone.
	OnStack
	// OffStack is outside it.
	OffStack
	// Private is expected to miss the stack frames, though no guard says so yet.
	Private
	// Frame is OnStack, at the offset Imm from the base of the function's [Layout].
	Frame
	// BelowFrame misses the function's Frame accesses and all the stack above them.
	BelowFrame
	// BesideFrame misses the private slots of the function's frame.
	BesideFrame
)

func (c Class) String() string {
	return [...]string{"", "onstack", "offstack", "private", "frame", "belowframe", "besideframe"}[c]
}

// A HostFunc is a method of the runtime's machine. It touches no register but pinned ones.
type HostFunc struct {
	Name    string
	Results []Type
	// TakesText passes the value's Text as a last argument.
	TakesText bool
	// Reads and Writes cover the memory that it uses.
	Reads, Writes Span
	// Moves is set if memory may be elsewhere afterwards.
	Moves bool
	// Signed is set if its arguments are signed numbers.
	Signed bool
	// Sources and Buffers list the arguments that point to text that it reads or writes, and Addresses the results that point.
	Sources, Buffers, Addresses []int
	// Prints, if not nil, returns what it would print for some arguments, and the bytes of the image that this rests on.
	Prints func(args []uint64) (text string, from Span, ok bool)
}
