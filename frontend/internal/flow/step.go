package flow

import "math/bits"

// A Step is what one instruction means for the flow of control.
type Step struct {
	Size uint64
	// Falls is set if control can reach the next instruction, after a call too.
	Falls bool
	// Jumps or Calls passes control to Target, or to a computed address if Indirect is set.
	Jumps, Calls, Indirect bool
	Target                 uint64
	// Numbers has a bit for each byte of the instruction that the lifter can read at run time.
	Numbers uint16
}

// A Decoder describes the instruction at pc, or reports that it cannot be translated.
type Decoder func(pc uint64) (Step, bool)

// Registers is a set of registers, a bit for each of the machine's own numbers.
type Registers uint16

// Only returns the set with one register.
func Only(number uint8) Registers { return 1 << number }

// Has reports whether a register is in the set.
func (set Registers) Has(number uint8) bool { return set&Only(number) != 0 }

func (set Registers) all(yield func(int) bool) {
	for ; set != 0 && yield(bits.TrailingZeros16(uint16(set))); set &= set - 1 {
	}
}

// A Sum is a constant and some registers.
type Sum struct {
	Added, Subtracted Registers
	Constant          uint64
}

// An Effect is roughly what an instruction does to registers and memory. Only guesses rest on it.
type Effect struct {
	// Reads holds the registers whose values may be passed on: not those that are only compared, or a base.
	Reads, Writes Registers
	Pushes, Pops  Registers
	// Result, if Computes is set, is the value of the one register that is written.
	Result   Sum
	Computes bool
	// Place is the address of the word that is loaded, or of the bytes that are stored.
	Place  Sum
	Loads  bool
	Stores uint64
	// Source is the register that is stored, if one is.
	Source Registers
	// Grows is the number of bytes that it puts on the stack, or takes off.
	Grows int64
}

// copiedFrom reports whether the instruction sets a register to one of others, or near it.
func (e Effect) copiedFrom(others Registers) bool {
	from := e.Result.Added
	return e.Computes && from&others == from && bits.OnesCount16(uint16(from)) == 1 && e.Result.Subtracted == 0 && from != e.Writes
}
