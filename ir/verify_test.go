package ir

import (
	"strings"
	"testing"
)

// diamond returns a valid function with a branch, a phi and a guard.
func diamond() (f *Func, sum, phi *Value) {
	machine := &Machine{CellBits: 8}
	r := machine.AddReg(Reg{Name: "r", Type: U16, Field: "R"})
	f = &Func{Name: "f", Kind: Start, Machine: machine}
	entry, arm, join := f.NewBlock(), f.NewBlock(), f.NewBlock()
	b := &Builder{Block: entry}
	b.If(b.Immediate(Eq, b.Get(r), 0), arm, join)
	b.Block = arm
	sum = b.Immediate(Add, b.Get(r), 1)
	b.Set(r, sum)
	b.Jump(join)
	b.Block = join
	b.Emit(Value{Op: Exit, Args: []*Value{b.State()}})
	(&Program{machine, []*Func{f}}).Promote()
	return f, sum, join.Phis[0]
}

func TestPromoteAndPrint(t *testing.T) {
	f, _, _ := diamond()
	const want = `start f()
b0:
  r.1 u16 = get r
  v2 bool = eq r.1, 0
  if v2 -> b1, b2
b1:
  r.3 u16 = add r.1, 1
  jump b2
b2: <- b0, b1
  r.4 u16 = phi r.1, r.3
  exit interpret 0x0000 {r=r.4}
`
	if err := f.Verify(); err != nil || f.String() != want {
		t.Errorf("got %v and\n%s", err, f)
	}
}

func TestVerifyFindsDamage(t *testing.T) {
	for want, damage := range map[string]func(f *Func, sum, phi *Value){
		"does not dominate":       func(_ *Func, sum, phi *Value) { phi.Args[0] = sum },
		"wrong types":             func(f *Func, sum, _ *Value) { sum.Args[1] = f.Const(U8, 1) },
		"has 1 arguments":         func(_ *Func, sum, _ *Value) { sum.Args = sum.Args[:1] },
		"not match its pred":      func(_ *Func, _, phi *Value) { phi.Args = phi.Args[:1] },
		"no terminator":           func(_ *Func, sum, _ *Value) { sum.Block.Values = sum.Block.Values[:1] },
		"one-sided edge":          func(_ *Func, sum, phi *Value) { phi.Block.DropPred(sum.Block) },
		"is not in the function":  func(f *Func, sum, _ *Value) { sum.Args[0] = f.NewValue(Value{Op: Get, Type: U16}) },
		"out of order or unreach": func(f *Func, _, _ *Value) { f.NewBlock() },
	} {
		f, sum, phi := diamond()
		damage(f, sum, phi)
		if err := f.Verify(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
