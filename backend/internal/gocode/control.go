package gocode

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/vm2go/vm2go/ir"
)

// blocks returns the function's statements.
func (w *writer) blocks() (body []jen.Code) {
	for _, b := range w.f.Blocks {
		w.nestSuccessors(b)
	}
	order := slices.DeleteFunc(slices.Clone(w.f.Blocks), func(b *ir.Block) bool { return w.nested[b.ID] })
	statements := make([][]jen.Code, len(order))
	for i, b := range order {
		var next *ir.Block
		if i+1 < len(order) {
			next = order[i+1]
		}
		statements[i] = w.collect(func() { w.block(b, next) })
	}
	for i, b := range order {
		if label := w.labels[b.ID]; label != "" {
			body = append(body, jen.Id(label).Op(":"))
		}
		body = append(body, statements[i]...)
	}
	return body
}

// nestSuccessors puts short arms inside their if or switch, which saves a label and reads better.
func (w *writer) nestSuccessors(b *ir.Block) {
	const longest = 12
	for _, succ := range b.Succs {
		if len(b.Succs) > 1 && len(succ.Preds) == 1 && len(succ.Succs) <= 1 && len(succ.Values) <= longest {
			if w.nested[succ.ID] = true; b.Last().Op == ir.If {
				return
			}
		}
	}
}

// block writes a block, which the block next follows in the text.
func (w *writer) block(b, next *ir.Block) {
	for _, v := range b.Values[:len(b.Values)-1] {
		w.statement(v)
	}
	switch last := b.Last(); last.Op {
	case ir.Jump:
		w.edge(b, b.Succs[0], next)
	case ir.If:
		inside, after, opposite := b.Succs[0], b.Succs[1], false
		if !w.nested[inside.ID] && (w.nested[after.ID] || inside == next) {
			inside, after, opposite = after, inside, true
		}
		w.add(last.PC, jen.If(w.test(last.Args[0], opposite).Statement).Block(w.arm(b, inside)...))
		w.edge(b, after, next)
	case ir.Switch:
		w.add(last.PC, w.choice(b))
	case ir.Return:
		w.add(last.PC, jen.Return(append(w.codes(last.Args), jen.True())...))
	case ir.Exit:
		w.leave(last)
	}
}

func (w *writer) arm(from, to *ir.Block) []jen.Code {
	return w.collect(func() { w.edge(from, to, nil) })
}

// edge assigns the phis, all at once, and passes control.
func (w *writer) edge(from, to, next *ir.Block) {
	var phis, values []jen.Code
	for _, phi := range to.Phis {
		if arg := phi.Args[to.PredIndex(from)]; arg != phi {
			phis, values = append(phis, w.code(phi)), append(values, w.code(arg))
		}
	}
	if phis != nil {
		w.add(from.Last().PC, jen.List(phis...).Op("=").List(values...))
	}
	switch {
	case w.nested[to.ID]:
		w.block(to, next)
	case to != next:
		w.add(from.Last().PC, jen.Goto().Id(w.label(to)))
	}
}

func (w *writer) label(b *ir.Block) string {
	if w.labels[b.ID] == "" {
		wish := b.Label
		if wish == "" {
			wish = fmt.Sprintf("at_%04X", b.Values[0].PC)
		}
		w.labels[b.ID] = w.labelScope.fresh(wish)
	}
	return w.labels[b.ID]
}

// choice writes a switch. Many scattered addresses are first numbered through a table.
func (w *writer) choice(b *ir.Block) jen.Code {
	const fewestForTable, mostForTable, longestTable = 8, 255, 1 << 15
	x, cases := b.Last().Args[0], slices.Clone(b.Last().Cases)
	subject := w.code(x)
	low, high := slices.Min(cases), slices.Max(cases)
	if n := uint64(len(cases)); n >= fewestForTable && n <= mostForTable && high-low > 2*n && high-low < longestTable {
		table := make([]byte, high-low+1)
		for i, addr := range cases {
			table[addr-low], cases[i] = byte(i+1), uint64(i+1)
		}
		subject = jen.Qual(w.EnginePath, "Case").Call(jen.Lit(string(table)), w.address(x, -low))
	}
	var arms []jen.Code
	for i, n := range cases {
		arms = append(arms, jen.Case(Number(n)).Block(w.arm(b, b.Succs[i])...))
	}
	return jen.Switch(subject).Block(append(arms, jen.Default().Block(w.arm(b, b.Succs[len(cases)])...))...)
}
