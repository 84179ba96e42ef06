package driver

import (
	"strings"

	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	blackboxinterp "github.com/vm2go/vm2go/interp/blackbox"
	bofinterp "github.com/vm2go/vm2go/interp/bof"
	x366interp "github.com/vm2go/vm2go/interp/x366"
	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/x366"
)

// An interpreter runs one kind of machine.
type interpreter struct {
	// quick calls the machine's own Step directly, which is what bench times.
	quick   func(engine.Image) engine.Loader
	general engine.Program[engine.Machine]
}

// interpreters is keyed by a machine's name without its revision.
var interpreters = map[string]interpreter{
	"x366":     newInterpreter(x366.New, x366interp.Step),
	"blackbox": newInterpreter(blackbox.New, blackboxinterp.Step),
	"bof":      newInterpreter(bof.New, bofinterp.Step),
}

func newInterpreter[M engine.Machine](create func(engine.Core) (M, error), step func(M)) interpreter {
	return interpreter{
		quick: func(image engine.Image) engine.Loader {
			return &engine.Program[M]{Image: image, New: create, Step: step}
		},
		general: engine.Program[engine.Machine]{
			New:  func(core engine.Core) (engine.Machine, error) { return create(core) },
			Step: func(m engine.Machine) { step(m.(M)) },
		},
	}
}

// Family returns the name of the guest's machine, without its revision.
func (g *Guest) Family() string {
	for family := range interpreters {
		if strings.HasPrefix(g.Machine, family) {
			return family
		}
	}
	panic("no interpreter is listed for " + g.Machine)
}

// Interpreted returns the guest as a program that is only interpreted, for a tool to wrap its parts.
func (g *Guest) Interpreted() engine.Program[engine.Machine] {
	program := interpreters[g.Family()].general
	program.Image = g.Image
	return program
}

// Draws reports whether the guest uses the screen.
func (g *Guest) Draws() bool { return frontend.Lift(g.Program, guest.LiftOptions{}).Draws }

// Interpreter returns the guest as a program that is only interpreted. Observe,
// if not nil, is told the address of each instruction before it is executed.
func (g *Guest) Interpreter(observe func(pc uint64)) engine.Loader {
	if observe == nil {
		return interpreters[g.Family()].quick(g.Image)
	}
	program := g.Interpreted()
	step := program.Step
	program.Step = func(m engine.Machine) {
		observe(m.Shared().PC)
		step(m)
	}
	return &program
}
