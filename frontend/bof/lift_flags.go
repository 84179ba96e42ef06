package bof

import (
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/bof"
)

func (l *lifter) compare(left, right *ir.Value) {
	l.Set(l.left, left)
	l.Set(l.right, right)
	if l.popsFlags {
		l.Set(l.toggled, l.Immediate(ir.And, l.Get(l.toggled), ^uint64(bof.CompareFlags)))
	}
}

func (l *lifter) setFlags(word *ir.Value) {
	l.Set(l.left, l.quad(1))
	l.Set(l.right, l.quad(0))
	l.Set(l.toggled, word)
}

// compared returns the zero, less and negative flags of the last compare, before any toggling.
func (l *lifter) compared() (zero, less, negative *ir.Value) {
	left, right := l.Get(l.left), l.Get(l.right)
	return l.Binary(ir.Eq, left, right), l.Binary(ir.LtS, left, right), l.Immediate(ir.LtS, l.Binary(ir.Sub, left, right), 0)
}

func (l *lifter) flagsWord() *ir.Value {
	zero, less, negative := l.compared()
	word := l.Get(l.toggled)
	for bit, set := range [...]*ir.Value{zero, less, negative, l.Binary(ir.Xor, less, negative)} {
		word = l.Binary(ir.Xor, word, l.Immediate(ir.Shl, l.Convert(ir.Zext, ir.U64, set), uint64(bit)))
	}
	return word
}

// toggle inverts a flag for each of the given bits that POPF has toggled.
func (l *lifter) toggle(flag *ir.Value, bits ...uint64) *ir.Value {
	for _, bit := range bits {
		if l.popsFlags {
			flag = l.Binary(ir.Xor, flag, l.Immediate(ir.Ne, l.Immediate(ir.And, l.Get(l.toggled), bit), 0))
		}
	}
	return flag
}

func (l *lifter) holds(cond bof.Cond) *ir.Value {
	if cond == bof.Always {
		return l.Const(ir.Bool, 1)
	}
	zero, less, negative := l.compared()
	zero, less = l.toggle(zero, bof.FlagZero), l.toggle(less, bof.FlagNegative, bof.FlagOverflow)
	if l.program.Image.Original {
		less = l.toggle(negative, bof.FlagNegative)
	}
	switch cond {
	case bof.Equal:
		return zero
	case bof.NotEqual:
		return l.Not(zero)
	case bof.Less:
		return less
	case bof.GreaterEqual:
		return l.Not(less)
	case bof.LessEqual:
		return l.Binary(ir.Or, less, zero)
	}
	return l.Not(l.Binary(ir.Or, less, zero))
}
