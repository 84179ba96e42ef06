package driver

import (
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/run/evaluate"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// Interpreted returns the guest as a program that is only interpreted, for a tool to wrap its parts.
func (g *Guest) Interpreted() engine.Program[engine.Machine] {
	program := g.Kind.General
	program.Image = g.Image
	return program
}

// Evaluated returns the guest's IR as a program for one run; see [evaluate.Counting].
func (g *Guest) Evaluated(lifted *guest.Lifted, steps uint64) engine.Loader {
	if lifted.Machine.Data != nil {
		return evaluate.Lean(g.Image, g.Kind.Lean, lifted, steps, nil)
	}
	return evaluate.Program(g.Interpreted(), lifted, steps)
}

// Draws reports whether the guest uses the screen.
func (g *Guest) Draws() bool { return frontend.Lift(g.Program, guest.LiftOptions{}).Draws }

// Interpreter returns the guest as a program that is only interpreted. Observe,
// if not nil, is told the address of each instruction before it is executed.
func (g *Guest) Interpreter(observe func(pc uint64)) engine.Loader {
	if observe == nil {
		return g.Kind.Quick(g.Image)
	}
	program := g.Interpreted()
	step := program.Step
	program.Step = func(m engine.Machine) {
		observe(m.Shared().PC)
		step(m)
	}
	return &program
}

// OpensFiles reports whether the guest has code that opens a file.
func (g *Guest) OpensFiles() bool {
	for _, f := range frontend.Lift(g.Program, guest.LiftOptions{}).Funcs {
		for v := range f.Values {
			if v.Op == ir.Host && strings.HasSuffix(v.Host.Name, "File") {
				return true
			}
		}
	}
	return false
}
