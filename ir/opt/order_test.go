package opt

import (
	"slices"
	"testing"
)

// misordered returns the orderings that a list of passes breaks.
func misordered(passes []Pass) (broken []ordering) {
	for _, o := range orderings {
		for i, earlier := range passes {
			later := func(p Pass) bool { return p.Name == o.before || o.before == anyOther && p.Name != o.after }
			if earlier.Name == o.after && slices.ContainsFunc(passes[i:], later) {
				broken = append(broken, o)
			}
		}
	}
	return broken
}

func TestPassesAreInOrder(t *testing.T) {
	names := []string{anyOther}
	for _, passes := range [][]Pass{Passes(), PlainPasses(), LeanPasses(true), LeanPasses(false)} {
		for _, o := range misordered(passes) {
			t.Errorf("%s must come before %s: %s", o.before, o.after, o.why)
		}
		for _, pass := range passes {
			names = append(names, pass.Name)
		}
		slices.Reverse(passes)
		if misordered(passes) == nil {
			t.Error("a reversed list breaks no ordering")
		}
	}
	for _, o := range orderings {
		if !slices.Contains(names, o.before) || !slices.Contains(names, o.after) {
			t.Errorf("%+v names a pass that no list has", o)
		}
	}
}
