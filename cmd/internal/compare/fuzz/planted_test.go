package fuzz

import (
	"math/bits"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/ir"
)

// A plant is a miscompilation, made either as the program is lifted or once it is optimised.
type plant struct {
	name, machine string
	optimised     bool
	damage        func(v *ir.Value)
}

func (p plant) tamper(program *ir.Program, optimised bool) {
	for _, f := range program.Funcs {
		if optimised == p.optimised {
			for _, v := range slices.Collect(f.Values) {
				p.damage(v)
			}
			f.Tidy()
		}
	}
}

func swapOp(from, to ir.Op) func(*ir.Value) {
	return func(v *ir.Value) {
		if v.Op == from && (v.Type != ir.Bool || from.Compares()) {
			v.Op = to
		}
	}
}

// changeConstant changes argument i of each op, where that is a constant.
func changeConstant(op ir.Op, i int, change func(uint64) uint64) func(*ir.Value) {
	return func(v *ir.Value) {
		if v.Op == op && v.Args[i].Op == ir.Const {
			v.Args[i] = v.Block.Func.Const(v.Args[i].Type, change(v.Args[i].Imm))
		}
	}
}

func forgetting(register string) func(*ir.Value) {
	return func(v *ir.Value) {
		if i := slices.IndexFunc(v.Regs, func(r *ir.Reg) bool { return r.Name == register }); i >= 0 {
			v.Regs, v.Args = slices.Delete(v.Regs, i, i+1), slices.Delete(v.Args, i, i+1)
		}
	}
}

var plants = []plant{
	{"a wrong flag: the sign is lost", "x366", false, swapOp(ir.Sext, ir.Zext)},
	{"a wrong flag: not written back", "x366", true, forgetting("flags")},
	{"a wrong flag: less for less or equal", "x366", false, swapOp(ir.LeS, ir.LtS)},
	{"a signed for an unsigned divide", "x366", false, swapOp(ir.DivU, ir.DivS)},
	{"an unsigned for a signed divide", "blackbox2", false, swapOp(ir.DivS, ir.DivU)},
	{"a signed for an unsigned remainder", "bof", false, swapOp(ir.RemU, ir.RemS)},
	{"an unsigned compare", "blackbox1", false, swapOp(ir.LtS, ir.LtU)},
	{"or for exclusive or", "x366", false, swapOp(ir.Xor, ir.Or)},
	{"a shift count cut to 5 bits", "bof", false, changeConstant(ir.Shl, 1, func(n uint64) uint64 { return n & 31 })},
	{"swapped bytes", "x366", false, func(v *ir.Value) {
		if v.Op == ir.Store && v.Args[1].Type == ir.U16 && v.Class != ir.OnStack {
			changeConstant(ir.Store, 1, func(n uint64) uint64 { return uint64(bits.ReverseBytes16(uint16(n))) })(v)
		}
	}},
	{"a guard off by one", "x366", false, func(v *ir.Value) {
		if v.Op == ir.Valid && v.Class != ir.OnStack {
			changeConstant(ir.Valid, 1, func(n uint64) uint64 { return n - 1 })(v)
		}
	}},
	{"a dropped store", "blackbox3", false, func(v *ir.Value) {
		if v.Op == ir.Store && v.Args[0].Is(2) {
			v.Remove()
		}
	}},
	{"a dropped store to a dead stack slot", "bof", true, func(v *ir.Value) {
		if v.Op == ir.Store && v.Class == ir.Frame && v.Args[1].Op != ir.Const {
			v.Remove()
		}
	}},
	{"a dropped guard on a divisor", "blackbox1", false, func(v *ir.Value) {
		if v.Op == ir.Guard && v.Args[0].Op == ir.Ne {
			v.Remove()
		}
	}},
	{"a register not written back", "bof", true, forgetting("r4")},
	{"a step not counted", "blackbox2", true, forgetting("steps")},
	{"swapped branches of a select", "x366", true, func(v *ir.Value) {
		if v.Op == ir.Select {
			v.Args[1], v.Args[2] = v.Args[2], v.Args[1]
		}
	}},
	{"a lifter that takes a patched operand as it was", "x366", false, func(v *ir.Value) {
		if v.Op == ir.Load && v.Zone == nil && v.Type == ir.U16 {
			v.ReplaceWith(v.Block.Func.Const(v.Type, 1))
		}
	}},
	{"a lifter that tells patched forms apart by too few bytes", "bof", false, func(v *ir.Value) {
		if v.Op == ir.Switch && v.Args[0].Op == ir.Or {
			v.Args[0] = v.Block.Func.Const(ir.U64, v.Cases[0])
		}
	}},
	{"a lifter that trusts the return address", "x366", false, func(v *ir.Value) {
		if v.Op == ir.Guard && v.Target() != nil && v.Target().Op == ir.Load {
			v.Remove()
		}
	}},
	{"a lifter that swaps a syscall's arguments", "bof", false, func(v *ir.Value) {
		if v.Op == ir.Host && v.Host.Name == "Print" {
			v.Args[0], v.Args[1] = v.Args[1], v.Args[0]
		}
	}},
	{"a bulk copy the wrong way round", "x366", true, func(v *ir.Value) {
		if v.Op == ir.Move {
			v.Args[0], v.Args[1] = v.Args[1], v.Args[0]
		}
	}},
}

// A goPlant is a fault of the back end, made in the text of generated functions.
type goPlant struct{ name, machine, pattern, replacement string }

func (p goPlant) tamper(files backend.Files) {
	pattern := regexp.MustCompile(p.pattern)
	for name, text := range files {
		if strings.HasSuffix(name, "_code.go") {
			files[name] = pattern.ReplaceAll(text, []byte(p.replacement))
		}
	}
}

var goPlants = []goPlant{
	{"a comparison negated wrongly", "bof", ` >= `, ` > `},
	{"a signed comparison without its conversions", "blackbox3", `\bint64\((\w+)\) < int64\((\w+)\)`, `$1 < $2`},
	{"a remainder written as a quotient", "bof", ` % `, ` / `},
	{"a subtraction assigned as an addition", "blackbox1", `(\w+) -= `, `$1 += `},
	{"a loop's count left out of its first round", "x366", `(for \w+ = \d+); `, `$1 + 1; `},
	{"a break for a continue", "x366", `\bcontinue\b`, `break`},
}
