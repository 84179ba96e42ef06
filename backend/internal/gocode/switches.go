package gocode

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/vm2go/vm2go/backend/internal/structure"
	"github.com/vm2go/vm2go/ir"
)

// A caseTable numbers the scattered cases of a switch from 1, since Go only makes a jump table from dense ones.
type caseTable struct {
	name string
	of   *ir.Value
	low  uint64
	// numbers holds each case's number, or the constant for it if the case is a label.
	numbers []string
}

// addCaseTable gives a switch a table, if it has enough cases and they are neither dense nor too far apart.
func (g *Generator) addCaseTable(v *ir.Value) {
	const fewest, most, longest = 8, 255, 1 << 15
	count := uint64(len(v.Cases))
	if count < fewest || count > most {
		return
	}
	low, high := slices.Min(v.Cases), slices.Max(v.Cases)
	if high-low <= 2*count || high-low >= longest {
		return
	}
	table := &caseTable{name: g.scope.fresh(fmt.Sprintf("%scases%d", g.Prefix, len(g.tables)+1)), of: v, low: low}
	for i, value := range v.Cases {
		number := strconv.Itoa(i + 1)
		if label := g.Image.Symbols.Name(value); label != "" && !v.Block.Func.Cold {
			number = g.scope.fresh(g.Prefix + "to" + capitalised(identifier(label)))
		}
		table.numbers = append(table.numbers, number)
	}
	g.tables = append(g.tables, table)
	g.tableOf[v] = table
}

func (t *caseTable) write(p *printer) {
	for i, number := range t.numbers {
		if number != strconv.Itoa(i+1) {
			p.line(fmt.Sprintf("const %s = %d", number, i+1))
		}
	}
	p.line("")
	p.comment(fmt.Sprintf("%s numbers a switch's cases, from %s on, so that Go makes a jump table of it.", t.name, Address(t.low)))
	p.line("var " + t.name + " = [...]uint8{")
	for i, value := range t.of.Cases {
		p.line(Address(value-t.low) + ": " + t.numbers[i] + ",")
	}
	p.line("}\n")
}

// choice fills in a switch.
func (w *writer) choice(n *structure.Node, last *ir.Value) {
	if table := w.tableOf[last]; table != nil {
		n.Subject = call(w.fromEngine("CaseIn"), table.name+"[:]", w.offsetFrom(last.Args[0], -table.low, nil))
		for _, number := range table.numbers {
			n.Cases = append(n.Cases, []string{number})
		}
		return
	}
	n.Subject = w.valueAs(last.Args[0], false).text
	for _, value := range last.Cases {
		n.Cases = append(n.Cases, []string{Number(value)})
	}
}
