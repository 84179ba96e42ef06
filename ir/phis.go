package ir

// RemoveRedundantPhis replaces each phi that can only ever have one value, cycles
// of phis included, and reports whether there was any. The function needs a Tidy afterwards.
func (f *Func) RemoveRedundantPhis() (removed bool) {
	// A phi starts unknown, and stands for the one other value that reaches it, or for itself if several do.
	same := make([]*Value, f.numValues)
	meaning := func(v *Value) *Value {
		if v = v.Resolved(); v.Op == Phi {
			return same[v.ID]
		}
		return v
	}
	// A phi may stop standing for itself once a stale value has left its loop.
	// After some rounds that is no longer allowed, which makes sure of an end.
	const freeRounds = 12
	for round, changed := 0, true; changed; round++ {
		changed = false
		for _, b := range f.Blocks {
			for _, phi := range b.Phis {
				if phi.Op != Phi || same[phi.ID] == phi && round > freeRounds {
					continue
				}
				var only *Value
				for _, arg := range phi.Args {
					switch m := meaning(arg); {
					case m == nil, m == phi, m == only, arg == phi:
					case only == nil:
						only = m
					default:
						only = phi
					}
				}
				if same[phi.ID] != only {
					same[phi.ID], changed = only, true
				}
			}
		}
	}
	for _, b := range f.Blocks {
		for _, phi := range b.Phis {
			if only := same[phi.ID]; only != nil && only != phi {
				phi.ReplaceWith(only)
				removed = true
			}
		}
	}
	return removed
}
