package gocode

import "github.com/vm2go/vm2go/ir"

// isStatement reports whether a value that is no phi is written in its own place.
func (w *writer) isStatement(v *ir.Value) bool {
	return !w.folded[v.ID] && v.Type != ir.Snapshot && v.Op != ir.Result
}

// eachRead visits the values whose variables are read where v is used.
func (w *writer) eachRead(v *ir.Value, visit func(*ir.Value)) {
	switch {
	case v.Op == ir.Const:
	case w.folded[v.ID] || v.Type == ir.Snapshot:
		for _, arg := range v.Args {
			w.eachRead(arg, visit)
		}
	default:
		visit(v)
	}
}

// eachEdgeRead visits the values whose variables are read on the edges out of a block.
func (w *writer) eachEdgeRead(b *ir.Block, visit func(*ir.Value)) {
	for _, succ := range b.Succs {
		if len(succ.Phis) == 0 {
			continue
		}
		edge := succ.PredIndex(b)
		for _, phi := range succ.Phis {
			w.eachRead(phi.Args[edge], visit)
		}
	}
}

// liveOnEntry returns, for each block, the values from before it that it or a later block reads.
func (w *writer) liveOnEntry() [][]*ir.Value {
	readers := make([][]*ir.Block, w.f.NumValues())
	var read []*ir.Value
	for _, b := range w.f.Blocks {
		note := func(v *ir.Value) {
			if readers[v.ID] == nil {
				read = append(read, v)
			}
			readers[v.ID] = append(readers[v.ID], b)
		}
		for _, v := range b.Values {
			if w.isStatement(v) {
				for _, arg := range v.Args {
					w.eachRead(arg, note)
				}
			}
		}
		w.eachEdgeRead(b, note)
	}

	live := make([][]*ir.Value, len(w.f.Blocks))
	for _, v := range read {
		for work := readers[v.ID]; len(work) > 0; {
			b := work[len(work)-1]
			work = work[:len(work)-1]
			if n := len(live[b.ID]); b != v.Block && (n == 0 || live[b.ID][n-1] != v) {
				live[b.ID] = append(live[b.ID], v)
				work = append(work, b.Preds...)
			}
		}
	}
	return live
}
