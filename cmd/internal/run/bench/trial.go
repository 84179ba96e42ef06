package bench

import (
	"errors"
	"slices"

	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/run/evaluate"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// A trial is the start of a run on the evaluator, which shows what the translation does in each round of a loop.
type trial struct {
	*guest.Lifted
	counts map[*ir.Block]uint64
	// interpreted counts the instructions that the interpreter took, by address.
	interpreted map[uint64]uint64
	// handover is the first of them, and overwrite the first store that changed translated code.
	handover  *uint64
	overwrite *guest.Patch
	// leaks gives, for the instructions of exposed functions, one that takes a stack address.
	leaks map[uint64]uint64
}

func (b *Benchmark) try(g *driver.Guest) (*trial, error) {
	const steps = 400_000 // The evaluator allows several blocks for each.
	t := &trial{counts: map[*ir.Block]uint64{}, interpreted: map[uint64]uint64{}, leaks: map[uint64]uint64{}}
	_, err := g.Watch(guest.LiftOptions{}, func(stage string, lifted *guest.Lifted) error {
		if t.Lifted = lifted; stage == driver.Lifting {
			t.noteLeaks()
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	program := g.Interpreted()
	step := program.Step
	program.Step = func(m engine.Machine) {
		t.watch(m.Shared())
		step(m)
	}
	return t, b.Files.Serve(func(dir string, beforeOpen func(string)) error {
		h := host.New(b.hostOptions(b.Input.replay(), dir, beforeOpen))
		var loader engine.Loader = evaluate.Counting(program, t.Lifted, steps, t.counts)
		if g.Lean {
			loader = evaluate.Lean(g.Image, g.Kind.Lean, t.Lifted, steps, t.counts)
		}
		loaded, err := loader.Load(h, 0)
		if err == nil {
			_ = loaded.Run() // It ends early, as a rule.
		}
		return errors.Join(err, h.Close())
	})
}

func (t *trial) noteLeaks() {
	for f, leak := range t.Leaks {
		for v := range f.Values {
			if !f.Cold {
				t.leaks[v.PC] = max(t.leaks[v.PC], leak)
			}
		}
	}
}

func (t *trial) watch(c *engine.Core) {
	pc := c.PC
	if t.interpreted[pc]++; t.handover != nil {
		return
	}
	t.handover = &pc
	c.OnStore = func(addr, size uint64) {
		written := ir.Span{Start: addr, End: addr + size}
		if t.overwrite == nil && slices.ContainsFunc(t.Code, written.Overlaps) {
			t.overwrite = &guest.Patch{By: c.PC, Span: written}
		}
	}
}
