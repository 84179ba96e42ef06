package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// delaySteps moves sums of a loop's counters to where a person would write them. The next value is computed after
// the last use of the present one, so that they can be one variable, and what only later code needs, after the loop.
//
// For this to be right, a sum must still dominate its uses.
func delaySteps(f *ir.Func) {
	d := &delayer{loops: findLoops(f), users: map[*ir.Value][]*ir.Value{}, order: make([]int, f.NumValues())}
	all := slices.Collect(f.Values)
	for i, v := range all {
		d.order[v.ID] = i
		for _, arg := range v.Args {
			d.users[arg] = append(d.users[arg], v)
		}
	}
	for _, v := range slices.Backward(all) {
		switch counter := scaledOf(v).index; {
		case counter == nil || counter == v || counter.Op != ir.Phi:
		case baseOf(v) == counter && slices.Contains(counter.Args, v):
			d.delayStep(v, counter)
		default:
			if home := d.home(v); home != nil && d.loops.depth(home) < d.loops.depth(v.Block) {
				moveTo(home, v)
			}
		}
	}
}

type delayer struct {
	loops *nest
	users map[*ir.Value][]*ir.Value
	order []int
}

// delayStep gives each access for which a step was computed early a sum of its own.
func (d *delayer) delayStep(step, counter *ir.Value) {
	last, delayed := 0, false
	for _, user := range d.users[counter] {
		if user.Op != ir.Phi {
			last = max(last, d.order[user.ID])
		}
	}
	for _, user := range d.users[step] {
		if isAccess(user) && user.Args[0] == step && d.order[user.ID] < last {
			before(user, func(b *ir.Builder) { user.Args[0] = b.Binary(ir.Add, counter, step.Args[1]) })
			delayed = true
		}
	}
	if delayed {
		moveTo(d.home(step), step)
	}
}

// home returns the last block that dominates a value's uses.
func (d *delayer) home(v *ir.Value) (home *ir.Block) {
	for _, user := range d.users[v] {
		for i, arg := range user.Args {
			if arg == v && user.Op == ir.Phi {
				home = d.loops.dominators.Common(home, user.Block.Preds[i])
			} else if arg == v {
				home = d.loops.dominators.Common(home, user.Block)
			}
		}
	}
	return home
}

// moveTo puts a pure value before its first use in a block, or else at its end.
func moveTo(home *ir.Block, v *ir.Value) {
	v.Block.Values = slices.DeleteFunc(v.Block.Values, func(other *ir.Value) bool { return other == v })
	at := slices.IndexFunc(home.Values, func(other *ir.Value) bool { return other == home.Last() || slices.Contains(other.Args, v) })
	v.Block, v.PC = home, home.Values[at].PC
	home.Values = slices.Insert(home.Values, at, v)
}
