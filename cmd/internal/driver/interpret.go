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

// interpreters is keyed by a machine's name without its revision.
var interpreters = map[string]func(engine.Image) engine.Loader{
	"x366":     interpreter(x366.New, x366interp.Step),
	"blackbox": interpreter(blackbox.New, blackboxinterp.Step),
	"bof":      interpreter(bof.New, bofinterp.Step),
}

func interpreter[M engine.Machine](create func(engine.Core) (M, error), step func(M)) func(engine.Image) engine.Loader {
	return func(image engine.Image) engine.Loader {
		return &engine.Program[M]{Image: image, New: create, Step: step}
	}
}

// Draws reports whether the guest uses the screen.
func (g *Guest) Draws() bool { return frontend.Lift(g.Program, guest.LiftOptions{}).Draws }

// Interpreter returns the guest as a program that is only interpreted.
func (g *Guest) Interpreter() engine.Loader {
	for family, load := range interpreters {
		if strings.HasPrefix(g.Machine, family) {
			return load(g.Image)
		}
	}
	panic("no interpreter is listed for " + g.Machine)
}
