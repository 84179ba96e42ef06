package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// forward replaces each load whose value is known on every path, from a store or
// an earlier load. Loops get their stack slots and globals loaded ahead, so that
// these live in values. The stores stay.
//
// For this to be right, nothing on the way from the earlier access to the load may
// have written the location, as alias analysis and the callees' summaries tell. The
// analysis may use what holds at the load, since the value matters only if that runs.
func forward(p *ir.Program) {
	effects := summarise(p)
	for _, f := range p.Funcs {
		// A forwarded pointer can reveal that two more addresses are equal.
		for round := 0; round < 3 && !f.Cold; round++ {
			changed := forwardLoads(f, effects)
			if f.Tidy(); !changed {
				break
			}
			simplify(f)
		}
	}
}

// A slot is a location that is loaded from.
type slot struct {
	footprint
	loads []*ir.Value
}

func slotsOf(f *ir.Func) (slots []*slot) {
	byLocation := map[location]*slot{}
	for v := range f.Values {
		if v.Op != ir.Load {
			continue
		}
		p := footprintOf(v)
		s := byLocation[p.location]
		if s == nil {
			s = &slot{footprint: p}
			slots, byLocation[p.location] = append(slots, s), s
		}
		// The value only matters where one of these loads runs, so what they agree on holds.
		if s.reach, s.loads = s.reach.Hull(p.reach), append(s.loads, v); s.class != p.class {
			s.class, s.private = ir.Anywhere, false
		}
	}
	return slots
}

// A forwarder follows one slot through a function.
type forwarder struct {
	*slot
	effects summaries
	loops   *nest
	// touches holds each block's loads and writes of memory, by block ID.
	touches [][]*ir.Value
}

func forwardLoads(f *ir.Func, effects summaries) (changed bool) {
	slots := slotsOf(f)
	if slots == nil {
		return false
	}
	w := &forwarder{effects: effects, loops: findEnteredLoops(f)}
	w.touches = make([][]*ir.Value, len(f.Blocks))
	for v := range f.Values {
		if v.Op == ir.Load || writesMemory(v) {
			w.touches[v.Block.ID] = append(w.touches[v.Block.ID], v)
		}
	}
	// Replacing waits until the end, because it changes the addresses of other slots.
	var replacements [][2]*ir.Value
	for _, w.slot = range slots {
		w.loadAhead()
		replacements = append(replacements, w.knownLoads(f)...)
	}
	for _, pair := range replacements {
		pair[0].ReplaceWith(pair[1])
	}
	return replacements != nil
}

// effect returns the slot's value after v if v gives one, and whether v may change the slot.
func (w *forwarder) effect(v *ir.Value) (value *ir.Value, clobbers bool) {
	switch {
	case isAccess(v) && footprintOf(v).location == w.location && v.Op == ir.Load:
		return v, false
	case isAccess(v) && footprintOf(v).location == w.location:
		return v.Args[1], false
	}
	return nil, w.effects.clobbers(v, w.footprint)
}

// loadAhead loads the slot before each loop that reads it and cannot change it unseen.
func (w *forwarder) loadAhead() {
	h, isHome := homeOf(w.loads[0])
	if !isHome {
		return
	}
	for _, l := range w.loops.loops {
		unseen := func(b *ir.Block) bool {
			return slices.ContainsFunc(w.touches[b.ID], func(v *ir.Value) bool {
				_, clobbers := w.effect(v)
				return clobbers || v.Op == ir.Call
			})
		}
		if slices.ContainsFunc(w.loads, func(v *ir.Value) bool { return l.contains(v.Block) }) && !slices.ContainsFunc(l.blocks, unseen) {
			preheader := l.preheader()
			atEnd(preheader, func(b *ir.Builder) { w.touches[preheader.ID] = append(w.touches[preheader.ID], h.load(b)) })
		}
	}
}

// knownLoads pairs each load of the slot whose value is known with that value.
func (w *forwarder) knownLoads(f *ir.Func) (known [][2]*ir.Value) {
	x := newVariable(w.t, nil)
	lost := make([]bool, len(f.Blocks)) // the value is unknown at the block's end
	var exposed []*ir.Value             // loads that are the first to touch the slot in their block
	for _, b := range f.Blocks {
		for _, v := range w.touches[b.ID] {
			switch value, clobbers := w.effect(v); {
			case clobbers:
				delete(x.last, b)
				lost[b.ID] = true
			case value == v && x.last[b] != nil:
				known = append(known, [2]*ir.Value{v, x.last[b]})
			case value != nil:
				if value == v && !lost[b.ID] {
					exposed = append(exposed, v)
				}
				x.last[b], lost[b.ID] = value, false
			}
		}
	}
	lostAtStart := func(b *ir.Block) bool {
		return b.ID == 0 || slices.ContainsFunc(b.Preds, func(pred *ir.Block) bool { return lost[pred.ID] })
	}
	for changed := true; changed; {
		changed = false
		for _, b := range f.Blocks {
			if !lost[b.ID] && x.last[b] == nil && lostAtStart(b) {
				lost[b.ID], changed = true, true
			}
		}
	}
	for _, load := range exposed {
		if !lostAtStart(load.Block) {
			known = append(known, [2]*ir.Value{load, x.atStart(load.Block)})
		}
	}
	return slices.DeleteFunc(known, func(pair [2]*ir.Value) bool { return pair[0] == pair[1] })
}
