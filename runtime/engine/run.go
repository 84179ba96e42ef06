package engine

import (
	"errors"
	"math"

	"github.com/vm2go/vm2go/runtime/host"
)

// A Program is a guest with the means to run it. Without Start and Routines it
// is only interpreted.
type Program[M Machine] struct {
	Image Image
	// New makes the machine in its initial state.
	New func(Core) (M, error)
	// Step interprets one instruction.
	Step func(M)
	// Start is translated code that assumes the initial state.
	Start func(M)
	// Routines is translated code that can be entered in any state.
	Routines []Routine[M]
	// Code covers every translated instruction that the guest could overwrite.
	Code []Span
}

// A Routine is a Go function that the engine can enter.
type Routine[M Machine] struct {
	// Run takes an index into Entries.
	Run     func(m M, entry uint64)
	Entries []uint64
	// Code covers the instructions that Run and its callees were made from. Nil stands for all of the program's.
	Code []Span
}

// A Span is the addresses from Start up to End.
type Span struct{ Start, End uint64 }

// A Loader is a [Program] for some machine.
type Loader interface {
	// Load prepares one run. A stepLimit other than 0 lowers the image's own limit.
	Load(h *host.Host, stepLimit uint64) (*Guest, error)
}

// A Guest is a loaded program.
type Guest struct {
	machine Machine
	*Core
	// run runs the whole program, and runTo goes on until control is at an address.
	run   func()
	runTo func(addr uint64)
	// convention is kept from the first call.
	convention *Convention
}

// Load implements [Loader].
func (p *Program[M]) Load(h *host.Host, stepLimit uint64) (*Guest, error) {
	image := p.Image
	if stepLimit != 0 {
		image.MaxSteps = min(image.MaxSteps, stepLimit)
	}
	core := Core{Host: h, Image: &image, PC: image.Entry, previous: image.Entry, StepsLeft: image.stepBudget()}
	m, err := p.New(core)
	if err != nil {
		return nil, err
	}
	c := m.Shared()
	d := newDispatcher(p, m)
	c.enter = d.enter
	// Loading may already have changed the code, by copying the guest's input over it.
	intact := !d.changed(p.Code)
	if !intact {
		c.codeVersion++
	}
	run := func() {
		if p.Start != nil && intact {
			p.Start(m)
		}
		for c.end == nil && h.Running() {
			if c.bailed || p.Routines == nil || !c.enter() {
				c.bailed = false
				p.Step(m)
			}
		}
	}
	runTo := func(addr uint64) {
		for c.end == nil && c.PC != addr && h.Running() {
			if c.bailed || !c.enter() {
				c.bailed = false
				p.Step(m)
			}
		}
	}
	return &Guest{machine: m, Core: c, run: run, runTo: runTo}, nil
}

func (image *Image) stepBudget() uint64 {
	if image.MaxSteps == 0 {
		return math.MaxUint64
	}
	return image.MaxSteps
}

// Run runs the guest to its end. It returns nil if the guest halted, and else a
// [*Fault], a [*host.Limit] or the cause given to [host.Host.Stop].
func (g *Guest) Run() error { return g.finish(g.run) }

func (g *Guest) finish(run func()) error {
	run()
	switch {
	case g.end == nil:
		return g.Err()
	case errors.Is(g.end, host.ErrFinished):
		return nil
	}
	var fault *Fault
	if errors.As(g.end, &fault) && fault.Registers == nil {
		fault.locate(g.machine)
	}
	return g.end
}

// Extend lets an interpreted guest that has stopped at its step limit Run for more steps.
func (g *Guest) Extend(steps uint64) {
	g.Image.MaxSteps, g.StepsLeft, g.end = g.Image.stepBudget()-g.StepsLeft+steps, steps, nil
}

// Screen returns the guest's display memory, or nil.
func (g *Guest) Screen() host.Screen { return g.machine.Screen() }

// Interpreted returns the number of instructions that the interpreter executed.
func (g *Guest) Interpreted() uint64 { return g.interpreted }

// Disassemble returns the instruction now at addr, or "".
func (g *Guest) Disassemble(addr uint64) string { return g.machine.Disassemble(addr) }
