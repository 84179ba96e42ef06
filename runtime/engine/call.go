package engine

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"
)

// An Accessible machine lets Go code read and change its state, and call its functions.
// Its memory is reached by address, and an access that leaves it fails with [ErrOutside].
type Accessible interface {
	Machine
	io.ReaderAt
	io.WriterAt
	// Register and SetRegister take a name in any case, and report whether there is such a register.
	Register(name string) (value uint64, ok bool)
	SetRegister(name string, value uint64) (ok bool)
	// FlagBits returns the condition flags, each 0 or 1.
	FlagBits() []Register
	Convention() Convention
	// Checkpoint returns what puts the machine back as it is now, except for the contents of its memory and its files.
	Checkpoint() (restore func())
}

// ErrOutside is the error of an access that leaves a guest's memory.
var ErrOutside = errors.New("the address is outside the guest's memory")

// A Convention says how a machine's state is named, and its functions are called.
type Convention struct {
	// Registers lists them all, but for the program counter and flags that are no register.
	Registers []string
	// CellBytes is the number of bytes at one of the guest's own addresses.
	CellBytes uint64
	// Arguments lists the registers that take arguments. The first also holds the result.
	Arguments []string
	// Stack lists the registers that say which calls are in progress.
	Stack []string
	// Push does what a call does to the stack. It is nil on a machine without calls, where a function halts.
	Push func(returnTo uint64)
	// AddressMask has the bits of a return address.
	AddressMask uint64
}

// nowhere is a return address that no machine has code at, even when it is cut to the machine's width.
const nowhere = 0xFFFF_FFFF_FFFF_FFFE

// ErrExited is the end of a call whose guest has ended the program instead of returning.
var ErrExited = errors.New("the guest exited before the function returned")

// Machine returns the guest's machine.
func (g *Guest) Machine() Accessible { return g.machine.(Accessible) }

// Call runs the function at addr until it returns, with a fresh limit on steps. Its errors are those of Run, and [ErrExited].
func (g *Guest) Call(addr uint64) error {
	g.end = nil
	g.bailed = false
	g.StepsLeft = g.Image.stepBudget()
	g.Jump(addr, addr)
	if g.convention == nil {
		convention := g.Machine().Convention()
		g.convention = &convention
	}
	convention := g.convention
	if convention.Push == nil {
		return g.finish(func() { g.runTo(nowhere) })
	}
	returnTo := nowhere & convention.AddressMask
	convention.Push(returnTo)
	if err := g.finish(func() { g.runTo(returnTo) }); g.end != nil || g.PC != returnTo {
		return cmp.Or(err, ErrExited)
	}
	return nil
}

// Copied returns the results of a ReadAt or a WriteAt of p that has copied n bytes.
func Copied(p []byte, n int) (int, error) {
	if n < len(p) {
		return n, ErrOutside
	}
	return n, nil
}

// Find returns the value of one of some registers, whatever the case of its name.
func Find(registers []Register, name string) (value uint64, ok bool) {
	for _, r := range registers {
		if strings.EqualFold(r.Name, name) {
			return r.Value, true
		}
	}
	return 0, false
}

// IndexOf returns the position of a name among some, whatever its case, or -1.
func IndexOf(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}
