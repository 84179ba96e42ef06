package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// spellConditions makes a plain translation test what its source compares, and not the
// flags that lie in between. Like [spellConstants], it shares nothing with the optimiser.
//
// For this to be right, a wide sum or difference must be of two sign-extended
// values of one narrower type, so that it is exact, and its low bits are the narrow
// result. A check is only dropped if its constant address lies in a region, as regions only grow.
func spellConditions(f *ir.Func) {
	s := &speller{results: map[*ir.Value]*ir.Value{}}
	for _, block := range f.Blocks {
		skipIfEmpty(block)
		rewrite(block, func(b *ir.Builder, v *ir.Value) {
			s.Builder = b
			block.Values = append(block.Values, s.putOff...)
			s.putOff = nil
			v.ResolveArgs()
			for i, arg := range v.Args {
				if v.Op.Binary() && arg.Op == ir.Or && arg.Args[1].Is(0) && arg.Reg != nil && arg.Reg.Aside {
					v.Args[i] = arg.Args[0]
				}
			}
			if plainer := s.plainer(v); plainer != nil {
				v.ReplaceWith(plainer)
			} else if v.Op == ir.Guard && v.Args[0].Is(1) {
				v.Remove()
			} else {
				s.tieToResult(v)
			}
		})
	}
	f.Tidy()
}

// skipIfEmpty takes out the block that a conditional jump has for the jump itself.
func skipIfEmpty(b *ir.Block) {
	if len(b.Values) > 1 || len(b.Phis) > 0 || len(b.Preds) != 1 || b.Last().Op != ir.Jump {
		return
	}
	pred, succ := b.Preds[0], b.Succs[0]
	if pred.Last().PC == b.Last().PC && succ.PredIndex(pred) < 0 {
		pred.Succs[slices.Index(pred.Succs, b)] = succ
		succ.Preds[succ.PredIndex(b)] = pred
	}
}

type speller struct {
	*ir.Builder
	// results gives the narrow result that an instruction keeps beside a wide one.
	results map[*ir.Value]*ir.Value
	// putOff holds a narrow result that is to follow its wide one.
	putOff []*ir.Value
}

// plainer returns a plainer value than v, or nil.
func (s *speller) plainer(v *ir.Value) *ir.Value {
	switch v.Op {
	case ir.Sub:
		if v.Args[1].Is(0) && v.Args[0].Reg == nil {
			return v.Args[0]
		}
	case ir.Or:
		if x, y := v.Args[0], v.Args[1]; x.Op == ir.LtS && y.Op == ir.Eq && slices.Equal(x.Args, y.Args) {
			return s.Binary(ir.LeS, x.Args[0], x.Args[1])
		}
	case ir.Trunc:
		if x := v.Args[0]; x.Op == ir.Sext && x.Args[0].Type == v.Type {
			return x.Args[0]
		} else if result := s.results[x]; result != nil && result.Type == v.Type {
			return result
		}
	case ir.Eq, ir.Ne:
		return s.equality(v.Op, v.Args[0], v.Args[1])
	case ir.LtS, ir.LeS:
		if x, y, ok := s.compared(v.Args[0]); ok && v.Args[1].Is(0) {
			return s.Binary(v.Op, x, y)
		}
		if x, y, ok := s.compared(v.Args[1]); ok && v.Args[0].Is(0) {
			return s.Binary(v.Op, y, x)
		}
	case ir.Valid:
		addr, cells := v.Args[0], v.Args[1]
		if addr.Op == ir.Const && cells.Op == ir.Const && slices.ContainsFunc(v.Zone.Regions, func(r ir.Region) bool {
			return r.Start <= addr.Imm && addr.Imm < r.End && cells.Imm <= r.End-addr.Imm
		}) {
			return s.Const(ir.Bool, 1)
		}
	}
	return nil
}

func (s *speller) equality(op ir.Op, tested, zero *ir.Value) *ir.Value {
	switch {
	case !zero.Is(0):
	case tested.Op == ir.Zext && tested.Args[0].Type == ir.Bool && op == ir.Ne:
		return tested.Args[0]
	case tested.Op == ir.Zext && tested.Args[0].Type == ir.Bool:
		return s.Not(tested.Args[0])
	case tested.Op == ir.Trunc:
		if x, y, ok := s.compared(tested.Args[0]); ok && x.Type == tested.Type {
			return s.Binary(op, x, y)
		}
	}
	return nil
}

// compared returns the two narrow values that a wide one is the exact difference of.
func (s *speller) compared(wide *ir.Value) (x, y *ir.Value, ok bool) {
	if wide.Op == ir.Sext {
		return wide.Args[0], s.Const(wide.Args[0].Type, 0), true
	}
	if wide.Op != ir.Sub || s.results[wide] != nil {
		return nil, nil, false
	}
	return s.narrowArgs(wide)
}

func (s *speller) narrowArgs(wide *ir.Value) (x, y *ir.Value, ok bool) {
	extended := slices.IndexFunc(wide.Args, func(arg *ir.Value) bool { return arg.Op == ir.Sext })
	if extended < 0 {
		return nil, nil, false
	}
	t := wide.Args[extended].Args[0].Type
	narrow := func(v *ir.Value) *ir.Value {
		if v.Op == ir.Sext && v.Args[0].Type == t {
			return v.Args[0]
		}
		if v.Op == ir.Const && t.Signed(v.Imm) == v.Type.Signed(v.Imm) {
			return s.Const(t, v.Imm)
		}
		return nil
	}
	x, y = narrow(wide.Args[0]), narrow(wide.Args[1])
	return x, y, x != nil && y != nil
}

// tieToResult works a wide sum out from the register that its instruction has
// just written, or else first. That register's old value is then not needed beside its new one.
func (s *speller) tieToResult(wide *ir.Value) {
	if wide.Op != ir.Add && wide.Op != ir.Sub {
		return
	}
	x, y, ok := s.narrowArgs(wide)
	for i, result := range slices.Backward(s.Block.Values) {
		if !ok || result.PC != wide.PC {
			return
		}
		if result.Op != wide.Op || result.Reg == nil || !slices.Equal(result.Args, []*ir.Value{x, y}) {
			continue
		}
		s.results[wide] = result
		if x != y && x.Op != ir.Const {
			undo := map[ir.Op]ir.Op{ir.Add: ir.Sub, ir.Sub: ir.Add}[wide.Op]
			wide.Args[0] = s.Convert(ir.Sext, wide.Type, s.Binary(undo, result, y))
		} else if !slices.ContainsFunc(s.Block.Values[i:], func(v *ir.Value) bool { return slices.Contains(v.Args, result) }) {
			s.Block.Values = slices.Delete(s.Block.Values, i, i+1)
			s.putOff = []*ir.Value{result}
		}
		return
	}
}
