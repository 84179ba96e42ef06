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

type loadInterpreter func(image engine.Image, observe func(pc uint64)) engine.Loader

// interpreters is keyed by a machine's name without its revision.
var interpreters = map[string]loadInterpreter{
	"x366":     interpreter(x366.New, x366interp.Step),
	"blackbox": interpreter(blackbox.New, blackboxinterp.Step),
	"bof":      interpreter(bof.New, bofinterp.Step),
}

func interpreter[M engine.Machine](create func(engine.Core) (M, error), step func(M)) loadInterpreter {
	return func(image engine.Image, observe func(uint64)) engine.Loader {
		program := &engine.Program[M]{Image: image, New: create, Step: step}
		if observe != nil {
			program.Step = func(m M) {
				observe(m.Shared().PC)
				step(m)
			}
		}
		return program
	}
}

// Draws reports whether the guest uses the screen.
func (g *Guest) Draws() bool { return frontend.Lift(g.Program, guest.LiftOptions{}).Draws }

// Interpreter returns the guest as a program that is only interpreted. Observe,
// if not nil, is told the address of each instruction before it is executed.
func (g *Guest) Interpreter(observe func(pc uint64)) engine.Loader {
	for family, load := range interpreters {
		if strings.HasPrefix(g.Machine, family) {
			return load(g.Image, observe)
		}
	}
	panic("no interpreter is listed for " + g.Machine)
}
