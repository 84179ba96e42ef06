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

// Passes returns the passes of the default translation, in order.
func Passes() []Pass {
	return []Pass{
		everywhere("simplify", simplify),
		whereHot("returns", followReturnCodes),
		whereHot("thread", threadJumps),
		{"inline", inline},
		whereHot("frames", resolveFrames),
		{"forward", forward},
		{"assume", assumeConstants},
		whereHot("ranges", narrow),
		{"forward", forward},
		whereHot("thread", threadJumps),
		whereHot("guards", mergeGuards),
		whereHot("trim", trimAccesses),
		whereHot("ranges", narrow),
		whereHot("trim", trimAccesses),
		{"signatures", trimSignatures},
		whereHot("version", versionLoops),
		whereHot("ranges", narrow),
		whereHot("invert", rotateTests),
		whereHot("sink", sinkStores),
		{"forward", forward},
		whereHot("unroll", unrollLoops),
		whereHot("overwritten", dropOverwritten),
		whereHot("bulk", bulkLoops),
		whereHot("selects", makeSelects),
		whereHot("rotate", rotateGuards),
		whereHot("double", doubleLoops),
		everywhere("lower", lower),
		everywhere("schedule", schedule),
		everywhere("while", hoistLoopTests),
	}
}

// An ordering says that, in a list that has both, every run of one pass comes before every run of another.
type ordering struct{ before, after, why string }

// anyOther stands for each other pass of the list.
const anyOther = "*"

// orderings holds the orders that the passes need to be right. A test checks each list against them.
var orderings = []ordering{
	{"inline", "frames", "a frame is laid out once, for the whole function"},
	{"frames", "assume", "a frame is laid out from the stack pointer as a parameter"},
	{"assume", "signatures", "a call must still pass all that its callee's first state holds"},
	{"assume", "sink", "deferred stores are not moved with their frame"},
	{"unroll", "index", "a constant index must be seen to be in range"},
	{"frames", "forward", "until then, a private access has no guard for its class"},
	{"frames", "ranges", "ranges may replace the stack pointer with a constant"},
	{"frames", "version", "a hoisted check must have its final class"},
	{"frames", "guards", "a merged check must have its final class"},
	{"frames", "signatures", "a frame's base is a parameter"},
	{"inline", "sink", "inlining does not merge states that hold deferred stores"},
	{"sink", "overwritten", "only overwritten looks at the stores that a state already defers"},
	{"forward", "bulk", "loads are not forwarded across a bulk operation"},
	{"ranges", "lower", "ranges reasons about checks, which lower takes apart"},
	{"version", "lower", "version hoists checks, which lower takes apart"},
	{"forward", "lower", "alias analysis reads narrow addresses"},
	{"overwritten", "lower", "alias analysis reads narrow addresses"},
	{"lower", "schedule", "simplify would merge again what schedule has placed"},
	{"constants", "conditions", "conditions expects constants to be folded"},
	{"labels", "simplify", "folding mixes addresses with numbers"},
	{"locals", "inline", "a frame is laid out once, for the whole function"},
	{"inline", "arguments", "what a function is known to be given would not hold for a new call"},
	{"twins", "objects", "only until then is an address more than a number"},
	{"locals", "stack", "the base of a frame must not be a constant yet"},
	{"locals", "objects", "the stack's marks are no data, and its depth must be known"},
	{"objects", "forward", "an access must have its object before another stands in for it"},
	{"forward", "index", "alias analysis reads addresses"},
	{"ranges", "index", "ranges compares addresses with an object's"},
	{"objects", "version", "an access must have its run of ordinary memory"},
	{"objects", "rebase", "an index counts from an object's start"},
	{"rebase", "index", "rebase looks at addresses"},
	{"bulk", "index", "bulk measures a loop by its addresses"},
	{"index", "bounds", "an access tells the range of its index"},
	{"index", "tables", "a switch needs the index"},
	{"index", "traps", "simplify would merge a division that is its own guard with one that is not"},
	{"bulk", "double", "bulk looks for a loop with one store"},
	{"version", "double", "the copy that keeps its guards is not worth doubling"},
	{"counters", "repeats", "simplify would merge the copies, and counters looks for one sum"},
	{anyOther, "while", "folding would take an undefined value for a number"},
}

// PlainPasses returns the least that the back end needs to write Go that compiles, and reads as the source does.
func PlainPasses() []Pass {
	return []Pass{
		everywhere("constants", spellConstants),
		everywhere("conditions", spellConditions),
		everywhere("while", hoistLoopTests),
	}
}
