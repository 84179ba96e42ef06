package fuzz

import (
	"context"
	"errors"

	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/run/evaluate"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/ir/opt"
	"github.com/vm2go/vm2go/runtime/engine"
)

var errFound = errors.New("a stage is wrong")

// evaluate translates a program, and after each stage that changes the IR,
// verifies it and runs it. The problem, if any, names the first stage that is wrong.
// A costly program is first only run after the last stage.
func (r *result) evaluate(g *driver.Guest, opts guest.LiftOptions) error {
	const manySteps, manyPages = 1000, 4
	if g.Lean {
		return r.evaluateLean(g, opts)
	}
	if state := r.want.State; state.Frames != nil || state.Steps > manySteps || len(state.Pages) > manyPages {
		passes := opt.Passes()
		if err := r.evaluateFrom(passes[len(passes)-1].Name, g, opts); err != nil || r.problem == "" && !g.Plain {
			return err
		}
		r.problem = ""
	}
	return r.evaluateFrom(driver.Lifting, g, opts)
}

// evaluateLean runs the last stage, and if that is wrong, each from the first that has no stack in memory.
func (r *result) evaluateLean(g *driver.Guest, opts guest.LiftOptions) error {
	passes := opt.LeanPasses(g.Readable)
	err := r.evaluateFrom(passes[len(passes)-1].Name, g, opts)
	if errors.As(err, new(*engine.Declined)) {
		r.verdict = check.Declined
		return nil
	}
	if err != nil || r.problem == "" {
		return err
	}
	return r.evaluateFrom("locals", g, opts)
}

func (r *result) evaluateFrom(first string, g *driver.Guest, opts guest.LiftOptions) error {
	begun := false
	fingerprints := map[*ir.Func]uint64{}
	_, err := g.Watch(opts, func(stage string, lifted *guest.Lifted) error {
		if begun = begun || stage == first; !begun {
			return nil
		}
		changed := stage == first
		for _, f := range lifted.Funcs {
			fingerprint := evaluate.Fingerprint(f)
			if fingerprint == fingerprints[f] {
				continue
			}
			fingerprints[f], changed = fingerprint, true
			if err := f.Verify(); err != nil {
				r.problem = "after " + stage + ", the IR is not valid: " + err.Error()
				return errFound
			}
		}
		if !changed {
			return nil
		}
		got, err := r.c.Evaluate(g, lifted, r.want)
		if err != nil {
			return err
		}
		if problem := r.compare(got); problem != "" {
			r.problem = "after " + stage + ", " + problem
			return errFound
		}
		return nil
	})
	if driver.IsOurFault(err) {
		r.problem = err.Error()
	}
	if r.problem != "" {
		return nil
	}
	return err
}

// Confirm tries a finding of the evaluator with a real build, and says what that showed.
func (f *Fuzzer) Confirm(ctx context.Context, finding Finding) (string, error) {
	building := *f
	building.Fast = false
	results, err := building.checkBatch(ctx, []subject{finding.subject})
	switch {
	case errors.Is(err, toolchain.ErrUnusable):
		return "not tried with a real build: " + err.Error(), nil
	case err != nil:
		return "", err
	case results[0].problem == "":
		return "a real build gives the right result: in this program, the fault does no harm", nil
	}
	return "confirmed by a real build: " + results[0].problem, nil
}
