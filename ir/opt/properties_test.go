package opt

import (
	"flag"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/vm2go/vm2go/ir"
)

func TestMain(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil || flag.Set("rapid.checks", "20000") != nil {
		panic("rapid has no such flags")
	}
	os.Exit(m.Run())
}

var (
	arithmeticOps = []ir.Op{ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Xor, ir.DivU, ir.DivS, ir.RemU, ir.RemS, ir.Shl, ir.Shr}
	comparisonOps = []ir.Op{ir.Eq, ir.Ne, ir.LtU, ir.LeU, ir.LtS, ir.LeS}
	integerTypes  = []ir.Type{ir.U8, ir.U16, ir.U32, ir.U64}
)

// number draws a number that is often near 0 or the sign bit.
func number(t *rapid.T, typ ir.Type) uint64 {
	return (uint64(rapid.Int64().Draw(t, "n")) + rapid.SampledFrom([]uint64{0, 0, signBit(typ)}).Draw(t, "near")) & typ.Mask()
}

// member draws an interval and one of its values.
func member(t *rapid.T, typ ir.Type) (interval, uint64) {
	a := between(typ, number(t, typ), number(t, typ))
	return a, (a.low + rapid.Uint64Max(a.span).Draw(t, "offset")) & typ.Mask()
}

func TestIntervalsHoldEveryResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		typ := rapid.SampledFrom(integerTypes).Draw(t, "type")
		a, x := member(t, typ)
		b, y := member(t, typ)
		holds := func(what string, result interval, n uint64) {
			if result.empty() || !result.contains(n) {
				t.Fatalf("%s of %d in %v and %d in %v: %d is not in %v", what, x, a, y, b, n, result)
			}
		}
		holds("union", a.union(b), x)
		holds("union", a.union(b), y)
		holds("widening", widen(a, a.union(b), nil), y)
		if b.contains(x) {
			holds("intersection", a.intersect(b), x)
		}
		holds("zext", conversion(ir.Zext, ir.U64, a), x)
		holds("sext", conversion(ir.Sext, ir.U64, a), uint64(typ.Signed(x)))
		holds("trunc", conversion(ir.Trunc, ir.U8, a), x&0xFF)
		if op := rapid.SampledFrom(comparisonOps).Draw(t, "comparison"); ir.Eval(op, typ, x, y) == 1 {
			holds(op.String(), satisfying(op, true, b), x)
			holds(op.String(), satisfying(op, false, a), y)
		}
		op := rapid.SampledFrom(arithmeticOps).Draw(t, "op")
		if op == ir.Shl || op == ir.Shr {
			y %= typ.Bits()
			b = exactly(typ, y)
		}
		holds(op.String(), arithmetic(op, a, b), ir.Eval(op, typ, x, y))
	})
}

func evaluate(v *ir.Value) uint64 {
	switch {
	case v.Op == ir.Const, v.Op == ir.Param:
		return v.Imm
	case v.Op.Binary():
		return ir.Eval(v.Op, v.Args[0].Type, evaluate(v.Args[0]), evaluate(v.Args[1]))
	case v.Op == ir.Not:
		return 1 - evaluate(v.Args[0])
	case v.Op == ir.Sext:
		return uint64(v.Args[0].Type.Signed(evaluate(v.Args[0]))) & v.Type.Mask()
	}
	return evaluate(v.Args[0]) & v.Type.Mask()
}

// TestSimplifyKeepsValues builds expressions over parameters, whose Imm holds their value for the test.
func TestSimplifyKeepsValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := &ir.Func{}
		b := &ir.Builder{Block: f.NewBlock()}
		types := rapid.SampledFrom(integerTypes)
		var values []*ir.Value
		for range 2 {
			typ := types.Draw(t, "type")
			values = append(values, f.NewValue(ir.Value{Op: ir.Param, Type: typ, Imm: number(t, typ)}))
		}
		earlier := func(typ ir.Type) *ir.Value {
			v := values[len(values)-1-rapid.IntRange(0, len(values)-1).Draw(t, "back")]
			if v.Type == ir.Bool || rapid.Bool().Draw(t, "unsigned") {
				return b.Convert(ir.Zext, typ, v)
			}
			return b.Convert(ir.Sext, typ, v)
		}
		typ := types.Draw(t, "type")
		for range rapid.IntRange(1, 6).Draw(t, "length") {
			if rapid.IntRange(0, 3).Draw(t, "retype") == 3 {
				typ = types.Draw(t, "type")
			}
			op := rapid.SampledFrom(append(arithmeticOps, comparisonOps...)).Draw(t, "op")
			x, y := earlier(typ), earlier(typ)
			switch shape := rapid.IntRange(0, 3).Draw(t, "shape"); {
			case op == ir.Shl || op == ir.Shr:
				y = b.Const(typ, number(t, typ)%typ.Bits())
			case op.Divides():
				y = b.Const(typ, max(number(t, typ), 1))
			case shape == 1:
				x = b.Const(typ, number(t, typ))
			case shape > 1:
				y = b.Const(typ, number(t, typ))
			}
			v := b.Binary(op, x, y)
			if op.Compares() && rapid.Bool().Draw(t, "negated") {
				v = b.Not(v)
			}
			values = append(values, v)
		}
		last := b.Emit(ir.Value{Op: ir.Return, Args: values[len(values)-1:]})
		want, before := evaluate(last.Args[0]), f.String()
		simplify(f)
		if got := evaluate(last.Args[0]); got != want {
			t.Fatalf("%s gives %d, and\n%s gives %d", before, want, f, got)
		}
	})
}
