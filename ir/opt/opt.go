// Package opt optimises IR, a file a pass. Every pass keeps the state at each
// guard exact, dead registers and dead stack slots included, and opens with what
// must be true for it to be right.
package opt

import "github.com/vm2go/vm2go/ir"

// A Pass is one transformation. It takes and leaves tidy functions.
type Pass struct {
	Name string
	Run  func(*ir.Program)
}

// everywhere applies a transformation to every function.
func everywhere(name string, run func(*ir.Func)) Pass {
	return Pass{name, func(p *ir.Program) {
		for _, f := range p.Funcs {
			run(f)
		}
	}}
}

// whereHot applies a transformation to the functions that are not cold, and
// simplifies those that it reports to have changed.
func whereHot(name string, run func(*ir.Func) bool) Pass {
	return everywhere(name, func(f *ir.Func) {
		if !f.Cold && run(f) {
			f.Tidy()
			simplify(f)
		}
	})
}

// Passes returns the passes in order. Frames are laid out after all inlining, and
// only lower may widen an address. The back end needs the last two.
func Passes() []Pass {
	return []Pass{
		everywhere("simplify", simplify),
		whereHot("thread", threadJumps),
		{"inline", inline},
		whereHot("frames", resolveFrames),
		{"forward", forward},
		whereHot("ranges", narrow),
		{"forward", forward},
		whereHot("thread", threadJumps),
		whereHot("trim", trimAccesses),
		whereHot("ranges", narrow),
		{"signatures", trimSignatures},
		whereHot("version", versionLoops),
		whereHot("ranges", narrow),
		whereHot("sink", sinkStores),
		{"forward", forward},
		whereHot("overwritten", dropOverwritten),
		whereHot("bulk", bulkLoops),
		whereHot("selects", makeSelects),
		whereHot("rotate", rotateGuards),
		everywhere("lower", lower),
		everywhere("schedule", schedule),
	}
}

// PlainPasses returns the least that the back end needs to write Go that compiles, and reads as the source does.
func PlainPasses() []Pass {
	return []Pass{everywhere("constants", spellConstants), everywhere("conditions", spellConditions)}
}
