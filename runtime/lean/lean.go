// Package lean runs a lean translation, which keeps only the state that its guest uses
// and has no interpreter to fall back on.
//
// Lean code has no error paths. It ends a run with a panic: one of this package's
// values, or Go's own for a division by zero or an index out of range. The line that
// Go's stack gives for the panic leads back to the guest's instruction.
package lean

import (
	"cmp"
	"errors"
	"path"
	"runtime"
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/memory"
)

// A Fault is the cause of a guest's fault, to panic with.
type Fault string

// A Dropped says how the guest depends on something that was dropped, to panic with.
type Dropped string

type ending uint8

const (
	// Exit is the panic of a guest that ends normally.
	Exit ending = iota
	// ended is that of a runtime method that has ended the run.
	ended
)

// An Access is the panic of a load or a store that may not be made. It is a fault, or else something dropped.
type Access struct {
	Addr  uint64
	Size  uint8
	Store bool
}

// Must takes what a runtime method reports, and ends the run if that is false.
func Must(ok bool) {
	if !ok {
		panic(ended)
	}
}

// Fill gives all elements the value of the first.
func Fill[T comparable](elements []T) { memory.Repeat(elements, 1) }

// A Machine is the state of one lean guest.
type Machine interface {
	engine.Accessible
	// Prepare puts it in its initial state.
	Prepare(core engine.Core, layout *Layout) error
	// Retry makes an access of the instruction at PC as the interpreter would, only to see whether it faults.
	Retry(Access)
	// Marks says which bytes can be reached. It is nil if all can.
	Marks() *Marks
}

// A Layout says what a translation has taken out of memory.
type Layout struct {
	// Code and Constant cover what no store may change, and Objects the bytes that are now variables and arrays.
	Code, Constant, Objects []engine.Span
	// Stack is where frames may lie, and Deepest the lowest address that they reach without a check.
	Stack   engine.Span
	Deepest uint64
	// Pushes gives, for the first instruction of a check of the stack, each push that it stands for.
	Pushes map[uint64][]Push
}

// A Push is an instruction that stores Depth bytes below the stack pointer that was checked.
type Push struct{ At, Depth uint64 }

// A Program is a guest with the means to run it.
type Program[M Machine] struct {
	Image  engine.Image
	Layout Layout
	// New returns a machine whose variables have their first values, and Start runs the program on it.
	New   func() M
	Start func(M)
	// File is the name that Go's stack gives the guest's code. Lines, unless it is empty, turns its lines into the source's.
	File  string
	Lines engine.LineTable
}

// Lean marks a program that has no final state.
func (*Program[M]) Lean() {}

// Load implements [engine.Loader].
func (p *Program[M]) Load(h *host.Host, _ uint64) (*engine.Guest, error) {
	program := engine.Program[M]{
		Image: p.Image,
		New: func(core engine.Core) (M, error) {
			m := p.New()
			return m, m.Prepare(core, &p.Layout)
		},
		Start: func(m M) {
			defer func() { m.Shared().Check(p.Conclude(m, recover())) }()
			if marks := m.Marks(); marks != nil && marks.Spoilt != "" {
				panic(marks.Spoilt)
			}
			p.Start(m)
		},
	}
	return program.Load(h, 0)
}

// Conclude returns the end of a run that has panicked with cause, or has returned if that is nil.
// It must be called while the panic is under way. It panics again with what is not the guest's doing.
func (p *Program[M]) Conclude(m M, cause any) error {
	if cause == nil {
		return host.ErrFinished
	}
	addr, innermost := p.whereabouts()
	if failure, fromGo := cause.(runtime.Error); fromGo && innermost {
		cause = Dropped(OutsideArray)
		if strings.Contains(failure.Error(), "divide by zero") {
			cause = Fault("division by zero")
		}
	}
	return End(m, &p.Layout, addr, cause)
}

// OutsideArray is the reason for an index that is out of range.
const OutsideArray = "an index leaves its array, and so would reach other data"

// LineOfZero stands for address 0 where addresses stand for lines, since Go has no line 0.
const LineOfZero = 1<<30 - 1

// whereabouts returns the guest's instruction that is panicking, and whether the panic is its own and not a callee's.
func (p *Program[M]) whereabouts() (addr uint64, innermost bool) {
	var callers [32]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers[:])])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if path.Base(frame.File) != p.File {
			innermost = strings.HasPrefix(frame.Function, "runtime.")
			continue
		}
		line := frame.Line
		if p.Lines != "" {
			line = p.Lines.At(uint64(line))
		}
		if p.Image.Lines == "" {
			return uint64(line % LineOfZero), innermost
		}
		return p.Image.Lines.First(line), innermost
	}
	return p.Image.Entry, false
}

// End returns the end of a run that the instruction at addr has ended by a panic.
func End(m Machine, layout *Layout, addr uint64, cause any) error {
	core := m.Shared()
	core.PC = addr
	reason := ""
	switch cause := cause.(type) {
	case ending:
		if cause == Exit {
			return host.ErrFinished
		}
	case Fault:
		core.Faultf("%s", cause)
	case Dropped:
		reason = string(cause)
	case Access:
		m.Retry(cause)
		reason = m.Marks().explain(cause, core.Image)
	case overflow:
		cause.retry(m, layout)
		reason = tooDeep
	default:
		panic(cause)
	}
	end := core.TakeEnd()
	var fault *engine.Fault
	switch {
	case errors.As(end, &fault):
		fault.Address, fault.Instruction = core.PC, m.Disassemble(core.PC)
		fault.File, fault.Line = core.Image.Source, core.Image.Lines.At(core.PC)
		fault.Registers = []engine.Register{} // There are none to show.
	case end == nil && reason != "":
		return core.Image.Decline(core.PC, reason)
	}
	return cmp.Or(end, core.Err())
}
