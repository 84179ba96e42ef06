package gocode

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/backend/internal/structure"
	"github.com/vm2go/vm2go/ir"
)

// nodes makes a node of each block, and of each edge that assigns phis. It returns the entry.
func (w *writer) nodes() *structure.Node {
	nodes := make([]*structure.Node, len(w.f.Blocks))
	for i, b := range w.f.Blocks {
		pc := b.Values[0].PC
		nodes[i] = &structure.Node{Name: cmp.Or(b.Label, w.Image.Symbols.Name(pc), fmt.Sprintf("at_%04X", pc)), Order: pc}
	}
	for i, b := range w.f.Blocks {
		n := nodes[i]
		n.Body = w.collect(func() {
			for _, v := range b.Values {
				w.statement(v)
			}
		})
		switch last := b.Last(); last.Op {
		case ir.If:
			n.Cond = w.test(last.Args[0])
			n.Cond.Calls = w.holdsCall(last.Args[0])
			w.locate(&n.Choice, last, nil)
		case ir.Switch:
			w.choice(n, last)
			w.locate(&n.Choice, last, nil)
		}
		for _, succ := range b.Succs {
			to := nodes[succ.ID]
			if copies := w.collect(func() { w.assignPhis(b, succ) }); copies != nil {
				to = &structure.Node{Name: n.Name, Order: to.Order, Body: copies, Succs: []*structure.Node{to}}
			}
			n.Succs = append(n.Succs, to)
		}
	}
	return nodes[0]
}

// A phiCopy is one of the assignments that an edge makes all at once.
type phiCopy struct {
	to    *variable
	from  *ir.Value
	reads []*variable
}

// assignPhis writes an edge's copies one by one, each once no other needs the old value. A cycle stays whole.
func (w *writer) assignPhis(from, to *ir.Block) {
	var copies, counters, tested []phiCopy
	readers := map[*variable]int{}
	for _, phi := range to.Phis {
		c := phiCopy{to: w.variables[phi.ID], from: phi.Args[to.PredIndex(from)]}
		if w.f.IsUndefined(c.from) || w.variables[c.from.ID] == c.to || w.code(c.from) == c.to.name {
			continue
		}
		w.eachRead(c.from, func(v *ir.Value) {
			if read := w.variables[v.ID]; read != c.to {
				c.reads = append(c.reads, read)
				readers[read]++
			}
		})
		switch {
		case isCounter(phi) && w.isTested(phi):
			tested = append(tested, c)
		case isCounter(phi):
			counters = append(counters, c)
		default:
			copies = append(copies, c)
		}
	}
	// The counter that a loop tests comes last, from where it can move into the loop's header.
	copies = slices.Concat(copies, counters, tested)
	for !w.lean || !w.areShift(copies) {
		i := slices.IndexFunc(copies, func(c phiCopy) bool { return readers[c.to] == 0 })
		if i < 0 {
			break
		}
		c := copies[i]
		s := w.assignment(c.to, c.from, w.valueAs(c.from, c.to.signed))
		w.locateCopy(&s.Origin, from.Last().PC, c.from, c.to.reg)
		for _, read := range c.reads {
			readers[read]--
		}
		copies = slices.Delete(copies, i, i+1)
	}
	var targets, values []string
	for _, c := range copies {
		targets = append(targets, c.to.name)
		values = append(values, w.valueAs(c.from, c.to.signed).text)
	}
	if targets != nil {
		s := w.add(from.Last().PC, strings.Join(targets, ", ")+" = "+strings.Join(values, ", "))
		for _, c := range copies {
			w.locateCopy(&s.Origin, from.Last().PC, c.from, c.to.reg)
		}
	}
}

// areShift reports whether copies only pass values along a few variables, as in a, b = b, c.
func (w *writer) areShift(copies []phiCopy) bool {
	assigned := func(v *variable) bool { return slices.ContainsFunc(copies, func(c phiCopy) bool { return c.to == v }) }
	return len(copies) <= 3 && !slices.ContainsFunc(copies, func(c phiCopy) bool { return w.variables[c.from.ID] == nil }) &&
		slices.ContainsFunc(copies, func(c phiCopy) bool { return assigned(w.variables[c.from.ID]) })
}

// isTested reports whether the branch that ends a phi's block reads it.
func (w *writer) isTested(phi *ir.Value) (tested bool) {
	for _, arg := range phi.Block.Last().Args {
		w.eachRead(arg, func(read *ir.Value) { tested = tested || read == phi })
	}
	return tested
}

func (w *writer) holdsCall(v *ir.Value) bool {
	return w.folded[v.ID] && (v.Op == ir.Result || slices.ContainsFunc(v.Args, w.holdsCall))
}

func isCounter(phi *ir.Value) bool {
	return slices.ContainsFunc(phi.Args, func(arg *ir.Value) bool { return addsConstant(arg) && arg.Args[0] == phi })
}

func addsConstant(v *ir.Value) bool {
	return (v.Op == ir.Add || v.Op == ir.Sub) && v.Args[1].Op == ir.Const
}
