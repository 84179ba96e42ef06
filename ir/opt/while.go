package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// hoistLoopTests moves the test at the bottom of a loop to its top, where the first
// round is known to pass it. The back end can then write "for i < n" in place of a break.
//
//	i = 0; for { ...; i++; if i >= 10 { break } }    becomes    i = 0; for i < 10 { ...; i++ }
//
// For this to be right, the test must be speculable, since it now also runs before the
// first round, and must be made only of constants and of what the header's phis are about
// to take. What later code takes from the last round is undefined until a round has run.
func hoistLoopTests(f *ir.Func) {
	if f.Cold {
		return
	}
	loops := findLoops(f)
	var headers []*ir.Block
	for _, l := range loops.loops {
		if findBottomTest(l) != nil {
			headers = append(headers, l.header)
		}
	}
	for _, header := range headers {
		if header.ID >= len(f.Blocks) || f.Blocks[header.ID] != header || loops.around[header.ID] == nil {
			continue
		}
		if test := findBottomTest(loops.around[header.ID]); test != nil && !test.staysBelow() {
			test.hoist()
			f.Tidy()
			spellConstants(f) // A phi that has gone may have left arithmetic on constants.
			loops = findLoops(f)
		}
	}
}

// A bottomTest is the branch that ends each round of a loop.
type bottomTest struct {
	*loop
	entry, latch, exit *ir.Block
	// phis gives the phi that a value of the last round becomes, if there is one.
	phis map[*ir.Value]*ir.Value
	// copies holds what has been computed again at the top.
	copies map[*ir.Value]*ir.Value
}

func findBottomTest(l *loop) *bottomTest {
	if len(l.header.Preds) != 2 {
		return nil
	}
	t := &bottomTest{loop: l, entry: l.preheader(), phis: map[*ir.Value]*ir.Value{}, copies: map[*ir.Value]*ir.Value{}}
	back := 1 - l.header.PredIndex(t.entry)
	t.latch = l.header.Preds[back]
	if t.latch.Last().Op != ir.If || t.testsAtTop() {
		return nil
	}
	stays := slices.Index(t.latch.Succs, l.header)
	t.exit = t.latch.Succs[1-stays]
	for _, phi := range l.header.Phis {
		if next := phi.Args[back]; !l.invariant(next) && (t.phis[next] == nil || isConstant(phi.Args[1-back])) {
			t.phis[next] = phi
		}
	}
	holds, known := t.onEntry(t.latch.Last().Args[0], longestTest)
	if !known || taken(t.latch, holds) != l.header || l.contains(t.exit) {
		return nil
	}
	return t
}

// longestTest bounds the depth of an expression that is computed again at the top.
const longestTest = 6

// testsAtTop reports whether the header does nothing but decide whether to leave.
func (t *bottomTest) testsAtTop() bool {
	work := slices.ContainsFunc(t.header.Values, func(v *ir.Value) bool { return !v.Op.Pure() && v.Op != ir.If })
	return t.header != t.latch && !work && (!t.contains(t.header.Succs[0]) || !t.contains(t.header.Succs[1]))
}

// onEntry returns what an expression gives with the phis' first values, if that is known.
func (t *bottomTest) onEntry(v *ir.Value, depth int) (n uint64, known bool) {
	if phi := t.phis[v]; phi != nil {
		v = phi.Args[t.header.PredIndex(t.entry)]
		return v.Imm, isConstant(v) && !t.header.Func.IsUndefined(v)
	}
	if isConstant(v) || depth == 0 || !v.Speculable() {
		return v.Imm, isConstant(v)
	}
	folded := ir.Value{Op: v.Op, Type: v.Type}
	for _, arg := range v.Args {
		n, known := t.onEntry(arg, depth-1)
		if !known {
			return 0, false
		}
		folded.Args = append(folded.Args, &ir.Value{Op: ir.Const, Type: arg.Type, Imm: n})
	}
	n, known = constantValue(&folded)
	return n & v.Type.Mask(), known
}

// staysBelow reports whether code after the test reads what had better not pass through a new phi: the old value
// of one, which would need a copy in each round, or a widened address, whose form shows that it is harmless.
func (t *bottomTest) staysBelow() bool {
	widens := t.header.Func.Machine.Backed != ir.Extent{}
	awkward := func(v *ir.Value) bool {
		return v.Op == ir.Phi && v.Block == t.header && t.phis[v] == nil || widens && v.Type == ir.U64 && v.Op.Pure() && !t.invariant(v)
	}
	seen := map[*ir.Block]bool{t.header: true}
	for work := []edge{{t.latch, t.exit}}; len(work) > 0; work = work[1:] {
		from, to := work[0].from, work[0].to
		if slices.ContainsFunc(to.Phis, func(phi *ir.Value) bool { return awkward(phi.Args[to.PredIndex(from)]) }) {
			return true
		}
		if seen[to] {
			continue
		}
		seen[to] = true
		if slices.ContainsFunc(to.Values, func(v *ir.Value) bool { return slices.ContainsFunc(v.Args, awkward) }) {
			return true
		}
		for _, succ := range to.Succs {
			work = append(work, edge{to, succ})
		}
	}
	return false
}

func (t *bottomTest) hoist() {
	top, branch := t.header, t.latch.Last()
	stays := slices.Index(t.latch.Succs, top)
	body := splitAt(top, 0)
	t.members[body] = true
	if t.latch == top {
		t.latch = body
	}
	b := &ir.Builder{Block: top, PC: branch.PC}
	cond := t.atTop(b, branch.Args[0], longestTest)
	t.repairLaterUses(b, body)
	b.PC = branch.PC
	b.Emit(ir.Value{Op: ir.If, Args: []*ir.Value{cond}})
	branch.Op, branch.Args = ir.Jump, nil
	top.Succs = []*ir.Block{t.exit, t.exit}
	top.Succs[stays] = body
}

// atTop computes a value of the last round again from the phis, or returns nil if it cannot.
func (t *bottomTest) atTop(b *ir.Builder, v *ir.Value, depth int) *ir.Value {
	switch {
	case t.phis[v] != nil:
		return t.phis[v]
	case t.copies[v] != nil:
		return t.copies[v]
	case t.invariant(v):
		return v
	case depth == 0 || !v.Speculable():
		return nil
	}
	again := *v
	again.Args = nil
	for _, arg := range v.Args {
		again.Args = append(again.Args, t.atTop(b, arg, depth-1))
	}
	if slices.Contains(again.Args, nil) {
		return nil
	}
	b.PC = v.PC
	t.copies[v] = b.Emit(again)
	return t.copies[v]
}

// repairLaterUses moves the exit to the top, and gives code after the loop the values that it finds there.
func (t *bottomTest) repairLaterUses(b *ir.Builder, body *ir.Block) {
	top, f := t.header, t.header.Func
	t.exit.Preds[t.exit.PredIndex(t.latch)] = top
	t.latch.Succs = []*ir.Block{top}
	body.Preds = []*ir.Block{top}
	variables := map[*ir.Value]*variable{}
	for _, v := range slices.Collect(f.Values) {
		for i, arg := range v.Args {
			user := v.Block
			if v.Op == ir.Phi {
				user = user.Preds[i]
			}
			if t.invariant(arg) || t.contains(v.Block) || t.contains(user) && user != top {
				continue
			}
			if variables[arg] == nil {
				variables[arg] = t.lastRound(b, arg, body)
			}
			v.Args[i] = variables[arg].atEnd(user)
		}
	}
	f.RemoveRedundantPhis()
}

// lastRound returns a variable that is v in the loop's body, and at its top the v of the round before.
func (t *bottomTest) lastRound(b *ir.Builder, v *ir.Value, body *ir.Block) *variable {
	x := newVariable(v.Type, v.Reg)
	x.last[t.entry] = t.header.Func.Undefined(v.Type)
	if v.Block == t.header {
		x.last[body] = v
	} else {
		x.last[v.Block] = v
	}
	if again := t.atTop(b, v, longestTest); again != nil {
		x.last[t.header] = again
	}
	return x
}
