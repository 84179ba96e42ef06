package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// switchOnIndexes turns a jump through a table into a switch on the table's index.
//
// For this to be right, the array must never be written, by the program or by Go code. An index
// that is out of range must still end the run, as the load would have.
func switchOnIndexes(p *ir.Program) {
	const longest = 256
	written := map[*ir.Object]bool{}
	for _, f := range p.Funcs {
		if f.Exported {
			return
		}
		for v := range f.Values {
			written[v.Object] = written[v.Object] || v.Op == ir.Store
		}
	}
	for _, f := range p.Funcs {
		for _, b := range slices.Clone(f.Blocks) {
			if b.Last().Op != ir.Switch {
				continue
			}
			load := b.Last().Args[0]
			table := load.Object
			if load.Op != ir.Load || table == nil || table.Kind != ir.Array || written[table] || f.Machine.Len(table) > longest {
				continue
			}
			if arms := armsOf(f.Machine, table, b.Last()); !slices.Contains(arms, -1) {
				switchOnIndex(b, load, arms)
			}
		}
		f.Tidy()
		simplify(f)
	}
}

// armsOf returns the case that each entry of a table leads to, or -1.
func armsOf(m *ir.Machine, table *ir.Object, choice *ir.Value) (arms []int) {
	for addr := table.Start; addr < table.End; addr += m.Cells(table.Element) {
		arms = append(arms, slices.Index(choice.Cases, m.Number(table.Element, addr)))
	}
	return arms
}

func switchOnIndex(b *ir.Block, load *ir.Value, arms []int) {
	m, table, last := b.Func.Machine, load.Object, b.Last()
	index := load.Args[0]
	if load.Checked {
		before(load, func(b *ir.Builder) { b.EndUnless(b.Immediate(ir.LtU, index, m.Len(table)), ir.Declines, outsideArray) })
		load.Checked = false
	}
	old := b.Succs
	b.Succs = nil
	var cases []uint64
	for i, which := range arms {
		// No two edges may join the same blocks, and an entry may repeat.
		arm, target := b.Func.NewBlock(), old[which]
		b.Link(arm)
		(&ir.Builder{Block: arm, PC: last.PC}).Jump(target)
		for _, phi := range target.Phis {
			phi.Args = append(phi.Args, phi.Args[target.PredIndex(b)])
		}
		cases = append(cases, uint64(i))
	}
	for _, target := range old {
		target.DropPred(b)
	}
	last.Args[0], last.Cases = index, cases[:len(cases)-1]
}
