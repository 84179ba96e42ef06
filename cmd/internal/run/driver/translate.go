package driver

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/ir/opt"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/lean"
)

// StrictVariable names the environment variable that, set to 1, makes a failure of the optimiser an error.
const StrictVariable = "VM2GO_STRICT"

// Strict reports whether a fault of ours must not be worked around.
func Strict() bool { return os.Getenv(StrictVariable) == "1" }

// Lifting names the stage before the first pass.
const Lifting = "lifting"

// A TranslationError is a fault of ours: a stage has panicked, or left IR that fails the verifier.
type TranslationError struct {
	Path, Stage string
	Cause       error
}

func (e *TranslationError) Error() string {
	return fmt.Sprintf("internal error in translating %s, at the stage %s: %v", e.Path, e.Stage, e.Cause)
}

// A Tamper plants a fault in a translation, before the passes or before lowering.
type Tamper func(p *ir.Program, optimised bool)

// Tampered returns the same guest with a fault planted in its optimised translation. Outside tests, tamper is nil.
func (g *Guest) Tampered(tamper Tamper) *Guest {
	tampered := *g
	tampered.tamper = tamper
	return &tampered
}

// Translate lifts the guest and, unless it is plain, optimises it.
func (g *Guest) Translate(opts guest.LiftOptions) (*backend.Unit, error) {
	return g.Watch(opts, func(string, *guest.Lifted) error { return nil })
}

// Watch is Translate, and shows the IR to visit after each stage. An error from visit ends it.
func (g *Guest) Watch(opts guest.LiftOptions, visit func(stage string, lifted *guest.Lifted) error) (unit *backend.Unit, err error) {
	stage := Lifting
	defer func() {
		if cause := recover(); cause != nil {
			unit, err = nil, &TranslationError{g.Path, stage, fmt.Errorf("panic: %v", cause)}
		}
	}()
	opts.Moves = g.Plain
	opts.Lean = g.Lean
	lifted := frontend.Lift(g.Program, opts)
	if r := lifted.Refusal; r != nil {
		return nil, g.Image.Decline(r.Addr, r.Reason)
	}
	if err := visit(stage, lifted); err != nil {
		return nil, err
	}
	for _, pass := range g.passes() {
		stage = pass.Name
		pass.Run(lifted.Program)
		if err := visit(stage, lifted); err != nil {
			return nil, err
		}
	}
	stage = "verifying"
	if err := lifted.Verify(); err != nil {
		return nil, &TranslationError{g.Path, stage, err}
	}
	unit = &backend.Unit{Program: lifted.Program, Image: &g.Image, Code: lifted.Code, Draws: lifted.Draws, Plain: g.Plain}
	unit.File, unit.Line = g.Positions()
	unit.NoLineDirectives = g.NoLineDirectives
	unit.Notes = g.Notes
	for _, symbol := range g.Image.Symbols {
		if _, isTarget := slices.BinarySearch(lifted.Targets, symbol.Addr); isTarget && opts.Callable {
			unit.Callable = append(unit.Callable, symbol)
		}
	}
	return unit, nil
}

func (g *Guest) passes() (passes []opt.Pass) {
	if g.Plain {
		return opt.PlainPasses()
	}
	all := opt.Passes()
	if g.Lean {
		all = opt.LeanPasses(g.Readable)
	}
	for i, pass := range all {
		if g.tamper != nil && (i == 0 || pass.Name == "lower" || pass.Name == "index") {
			passes = append(passes, opt.Pass{Name: "tamper", Run: func(p *ir.Program) { g.tamper(p, i > 0) }})
		}
		passes = append(passes, pass)
	}
	return passes
}

// IsOurFault reports whether an error comes from a wrong translation, and not from the guest or the system.
func IsOurFault(err error) bool {
	var failure *TranslationError
	return errors.As(err, &failure) || errors.Is(err, toolchain.ErrRejected)
}

// OrPlainly calls use, which translates the guest. If the optimiser fails, it
// says so on standard error, makes the guest plain and calls use again.
func (g *Guest) OrPlainly(use func() error) error {
	err := use()
	if g.Plain || !IsOurFault(err) || Strict() {
		return err
	}
	fmt.Fprintf(os.Stderr, "vm2go: note: the optimiser failed, so this is a plain translation, as exact but slower. Please report it, with the program: %s\n",
		host.Printable(fmt.Sprintf("%.300s", err)))
	g.Plain, g.Lean = true, false
	return use()
}

// Positions returns the file and the lines that generated code points to. Without
// a source, an instruction's address stands in for its line.
func (g *Guest) Positions() (file string, line func(pc uint64) int) {
	if g.Lines == nil {
		return filepath.Base(g.Path), func(pc uint64) int {
			if pc == 0 && g.Lean {
				return lean.LineOfZero // A lean fault finds its address by the line.
			}
			return int(min(max(pc, 1), lean.LineOfZero-1))
		}
	}
	return g.Image.Source, g.LineAt
}

// generated runs the back end, whose panic is a fault of ours like any stage's.
func (g *Guest) generated(write func() (backend.Files, error)) (files backend.Files, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			files, err = nil, &TranslationError{g.Path, "writing Go", fmt.Errorf("panic: %v", cause)}
		}
	}()
	return write()
}
