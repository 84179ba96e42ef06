package ir

import (
	"cmp"
	"maps"
	"slices"
)

// Tidy drops unreachable blocks, replaced values and unused values, and puts
// the blocks in reverse postorder, numbered from 0. It may change the values' IDs.
// Passes begin and end tidy.
func (f *Func) Tidy() {
	f.orderBlocks()
	live := make([]bool, f.numValues)
	work := make([]*Value, 0, f.numValues/2)
	for v := range f.Values {
		if v.Op.has(required) || v.Checked {
			live[v.ID], work = true, append(work, v)
		}
	}
	for len(work) > 0 {
		v := work[len(work)-1]
		work = work[:len(work)-1]
		v.ResolveArgs()
		for _, arg := range v.Args {
			if !live[arg.ID] {
				live[arg.ID], work = true, append(work, arg)
			}
		}
	}
	dead := func(v *Value) bool { return !live[v.ID] }
	count := len(f.Params) + len(f.constants)
	for _, b := range f.Blocks {
		b.Phis, b.Values = slices.DeleteFunc(b.Phis, dead), slices.DeleteFunc(b.Values, dead)
		count += len(b.Phis) + len(b.Values)
	}
	if f.numValues > 2*count {
		f.renumber(live)
	}
}

// renumber closes the gaps among the IDs, so that tables by ID stay small. It keeps their order.
func (f *Func) renumber(live []bool) {
	outside := slices.AppendSeq(slices.Clone(f.Params), maps.Values(f.constants))
	for _, v := range outside {
		live[v.ID] = true
	}
	ids := make([]int32, f.numValues)
	f.numValues = 0
	for id, isLive := range live {
		if isLive {
			ids[id] = int32(f.numValues)
			f.numValues++
		}
	}
	for _, v := range outside {
		v.ID = int(ids[v.ID])
	}
	for v := range f.Values {
		v.ID = int(ids[v.ID])
	}
}

func (f *Func) orderBlocks() {
	seen := make([]bool, f.numBlocks)
	order := make([]*Block, 0, len(f.Blocks))
	var visit func(*Block)
	visit = func(b *Block) {
		seen[b.ID] = true
		// Visiting the block that the guest wrote last first keeps the guest's order where it can be kept.
		var room [2]*Block
		succs := append(room[:0], b.Succs...)
		slices.SortStableFunc(succs, func(x, y *Block) int { return cmp.Compare(y.Values[0].PC, x.Values[0].PC) })
		for _, succ := range succs {
			if !seen[succ.ID] {
				visit(succ)
			}
		}
		order = append(order, b)
	}
	visit(f.Blocks[0])
	for _, b := range order {
		for i := len(b.Preds) - 1; i >= 0; i-- {
			if !seen[b.Preds[i].ID] {
				b.DropPred(b.Preds[i])
			}
		}
	}
	slices.Reverse(order)
	for i, b := range order {
		b.ID = i
	}
	f.Blocks, f.numBlocks = order, len(order)
}
