package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// threadJumps copies a small block for each predecessor that decides its branch,
// as when an inlined callee returns 0 or 1 and the caller tests that.
func threadJumps(f *ir.Func) (changed bool) {
	const largestBlock, mostCopies = 16, 40
	copies := 0
	for _, b := range slices.Clone(f.Blocks) {
		if len(b.Succs) < 2 || len(b.Values) > largestBlock || isHeader(b) {
			continue
		}
		for _, pred := range slices.Clone(b.Preds) {
			if _, decided := valueFrom(b.Last().Args[0], b, pred); !decided || len(b.Preds) < 2 || copies == mostCopies {
				continue
			}
			c := newClone(f)
			c.copy([]*ir.Block{b})
			c.enter(b, pred, pred)
			b.DropPred(pred)
			pred.Succs[slices.Index(pred.Succs, b)] = c.blocks[b]
			c.repair()
			f.Tidy()
			copies++
		}
	}
	return copies > 0
}

// valueFrom returns what v is in block b when control comes from pred, if that is a constant.
func valueFrom(v *ir.Value, b, pred *ir.Block) (n uint64, constant bool) {
	switch {
	case v.Block != b:
		return v.Imm, v.Op == ir.Const
	case v.Op == ir.Phi:
		arg := v.Args[b.PredIndex(pred)]
		return arg.Imm, arg.Op == ir.Const
	case v.Op.Binary():
		x, knownX := valueFrom(v.Args[0], b, pred)
		y, knownY := valueFrom(v.Args[1], b, pred)
		return ir.Eval(v.Op, v.Args[0].Type, x, y), knownX && knownY
	case v.Op == ir.Trunc, v.Op == ir.Zext:
		x, known := valueFrom(v.Args[0], b, pred)
		return x & v.Type.Mask(), known
	}
	return 0, false
}
