// Package engine runs a guest on any machine. It hands control back and forth
// between translated code and the interpreter, and words the end of the run.
//
// Translated code has no error paths. When it cannot go on, it writes its
// registers back, calls [Core.Bail] or [Core.Jump] and returns. The interpreter
// then either reports a fault or runs until it reaches a translated entry whose
// bytes are unchanged.
package engine

import (
	"cmp"
	"fmt"

	"github.com/vm2go/vm2go/runtime/host"
)

// A Machine is the state of one guest. It embeds a [Core].
type Machine interface {
	// Shared returns the embedded Core.
	Shared() *Core
	// Code returns the bytes that instructions are fetched from.
	Code() []byte
	// Memory returns all the memory that the guest can change.
	Memory() []byte
	// Registers returns the guest's registers, except the program counter.
	Registers() []Register
	// Disassemble returns the instruction at addr, or "" if there is none.
	Disassemble(addr uint64) string
	// CallSites returns the calls that the stack holds return addresses of,
	// innermost first, and whether the stack has outgrown its room.
	CallSites() (sites []CallSite, overflowed bool)
	// Screen returns the display memory, or nil if the machine has none.
	Screen() host.Screen
}

// A Register is a register's name and value.
type Register struct {
	Name  string
	Value uint64
}

// Flag returns a one-bit register.
func Flag(name string, set bool) Register { return Register{name, uint64(Bit(set))} }

// A CallSite is a call instruction that has not returned.
type CallSite struct {
	Addr uint64
	// Target is the called address, unless Indirect is set.
	Target   uint64
	Indirect bool
}

// Core is the part of a machine's state that is alike on every machine.
type Core struct {
	*host.Host
	Image *Image

	// PC is the address of the next instruction, or of the one that ended the run.
	PC uint64
	// StepsLeft counts down to the step limit.
	StepsLeft uint64
	// Untranslatable keeps the interpreter running while the machine is in a
	// state that translated code may not expect.
	Untranslatable bool
	// OnStore, if not nil, is told of each store that [Core.Wrote] is.
	OnStore func(addr, size uint64)
	// OnRead, if not nil, is told of the text that a syscall is about to use.
	OnRead func(addr, size uint64)

	previous    uint64 // the instruction that led to PC
	interpreted uint64
	bailed      bool
	end         error

	translated  []bool // by address
	codeVersion uint64 // changes with each store into translated bytes
	enter       func() bool
	nesting     int
}

// Shared implements [Machine].
func (c *Core) Shared() *Core { return c }

// Bail leaves translated code, for the interpreter to execute the instruction at pc.
func (c *Core) Bail(pc uint64) { c.PC, c.bailed = pc, true }

// Jump notes that the instruction at from has passed control to another address.
func (c *Core) Jump(from, to uint64) { c.previous, c.PC = from, to }

// Tick counts an interpreted instruction. It returns false at the step limit.
func (c *Core) Tick() bool {
	if c.StepsLeft == 0 {
		c.reachStepLimit()
		return false
	}
	c.StepsLeft--
	c.interpreted++
	return true
}

func (c *Core) reachStepLimit() {
	limit := host.StepLimit(c.Image.MaxSteps)
	limit.Reason += ", at " + cmp.Or(c.Image.Position(c.PC), fmt.Sprintf("0x%04X", c.PC))
	c.end = limit
}

// Halt ends the run normally. Inlined, it would put a write barrier into translated code.
//
//go:noinline
func (c *Core) Halt() { c.end = host.ErrFinished }

// Check ends the run if err is not nil, and reports whether it goes on.
func (c *Core) Check(err error) bool {
	if err != nil && c.end == nil {
		c.end = err
	}
	return err == nil
}

// Faultf ends the run with a fault at the current instruction. It returns false.
func (c *Core) Faultf(format string, args ...any) bool {
	return c.Check(&Fault{Cause: fmt.Sprintf(format, args...)})
}

// Lost ends a run whose PC holds no code, and blames the instruction that led there.
func (c *Core) Lost(where string) {
	c.Faultf("%s", LostAt(c.PC, where))
	c.PC = c.previous
}

// LostAt words the fault of passing control to an address where no code can be.
func LostAt(addr uint64, where string) string {
	return fmt.Sprintf("control passed to 0x%04X, %s", addr, where)
}

// Ended reports whether an instruction has ended the run.
func (c *Core) Ended() bool { return c.end != nil }

// TakeEnd returns what has ended the run, or nil, and lets the guest go on.
func (c *Core) TakeEnd() error {
	end := c.end
	c.end = nil
	return end
}

// Reads notes that a syscall uses some bytes.
func (c *Core) Reads(addr, size uint64) {
	if c.OnRead != nil {
		c.OnRead(addr, size)
	}
}

// Wrote notes a store by the interpreter, which may have changed translated code.
func (c *Core) Wrote(addr, size uint64) {
	if c.OnStore != nil {
		c.OnStore(addr, size)
	}
	for at := addr; at < addr+size && at < uint64(len(c.translated)); at++ {
		if c.translated[at] {
			c.codeVersion++
		}
	}
}

// Nested reports whether a call of RunUntil is in progress.
func (c *Core) Nested() bool { return c.nesting > 0 }

// RunUntil runs translated code until control reaches ret. It is how a
// translated caller calls code that is not one Go function. On false, the
// caller must return to the engine.
func (c *Core) RunUntil(ret uint64) bool {
	// The bound keeps guest recursion from overflowing the Go stack.
	const maxNesting = 256
	if c.nesting == maxNesting {
		return false
	}
	c.nesting++
	for c.end == nil && !c.bailed && c.enter() && c.PC != ret {
	}
	c.nesting--
	return c.end == nil && !c.bailed && c.PC == ret
}
