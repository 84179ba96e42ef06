package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// assumeConstants makes a constant of each parameter that all hot calls give the same value, in
// functions that have a loop. Above all that is the stack pointer outside recursion: the frame
// then lies at fixed addresses, and ranges can keep an index away from it with no guard.
//
// Which values those are is only a guess. For this to be right:
//   - Each call guards that it passes them. If not, the engine goes on at the callee's address, in
//     the state that the callee starts with. That must not lead back to the same call.
//   - The frame has been laid out, and all that names its base is moved to addresses together.
func assumeConstants(p *ir.Program) {
	order := slices.DeleteFunc(calleesFirst(p), func(f *ir.Func) bool { return f.Cold })
	found := findConstants(order)
	calls := callsOf(p)
	for _, f := range order {
		if f.Kind != ir.Callable || f.Layout == nil || !slices.ContainsFunc(f.Blocks, isHeader) {
			continue
		}
		assumed := map[*ir.Value]uint64{}
		for _, param := range f.Params {
			if known := found.of(f, param); known.reached && !known.varies && !param.Reg.Aside {
				assumed[param] = known.n
			}
		}
		if len(assumed) == 0 {
			continue
		}
		for _, call := range calls[f] {
			guardArguments(call, assumed)
		}
		if sp, fixed := assumed[f.Layout.Base]; fixed {
			fixFrame(f, sp)
		}
		for v := range f.Values {
			for i, arg := range v.Args {
				if n, fixed := assumed[arg]; fixed {
					v.Args[i] = f.Const(arg.Type, n)
				}
			}
		}
	}
	for _, f := range p.Funcs {
		f.Tidy()
		simplify(f)
	}
}

func guardArguments(call *ir.Value, assumed map[*ir.Value]uint64) {
	callee := call.Callee
	before(call, func(b *ir.Builder) {
		state := *call.Args[0]
		state.Regs, state.Args = slices.Clone(state.Regs), slices.Clone(state.Args)
		holds := b.Const(ir.Bool, 1)
		for i, param := range callee.Params {
			arg := call.Args[1+i]
			if !slices.Contains(state.Regs, param.Reg) {
				state.Regs, state.Args = append(state.Regs, param.Reg), append(state.Args, arg)
			}
			if n, fixed := assumed[param]; fixed {
				holds = b.Binary(ir.And, holds, b.Immediate(ir.Eq, arg, n))
			}
		}
		b.Emit(ir.Value{Op: ir.Guard, Args: []*ir.Value{holds, b.Emit(state), b.Const(ir.U64, callee.Address)}})
	})
}

// fixFrame turns a frame's offsets into addresses, as those of the start function are.
func fixFrame(f *ir.Func, sp uint64) {
	layout, zero := f.Layout, f.Const(f.Layout.Base.Type, 0)
	for v := range f.Values {
		if v.Class == ir.Frame {
			v.Args[0] = zero
			v.Imm += sp
		} else if v.Op == ir.Valid && v.Class.Fenced() {
			v.Args[2] = zero
		}
	}
	move := func(e *ir.Extent) { e.Low, e.High = e.Low+int64(sp), e.High+int64(sp) }
	move(&layout.Extent)
	for i := range layout.Private {
		move(&layout.Private[i])
	}
	layout.Base, layout.First = zero, int64(sp)
}
