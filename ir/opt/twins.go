package opt

import (
	"fmt"
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// twinFunctions gives a lean function a copy for each set of arrays that it is called with. Each
// access then leads to one array, which can be a typed one, where all of them would have stayed in memory.
//
// A copy does what its function does. For this to be right, it must be made of the function as it was
// before any call was changed, and a parameter may only be replaced by an address that all the copy's calls pass.
func twinFunctions(p *ir.Program) {
	type purpose struct {
		of     *ir.Func
		arrays string
	}
	room := totalGrowth
	twins := map[purpose]*ir.Func{}
	chosen := map[*ir.Value]*ir.Func{}
	work := slices.DeleteFunc(slices.Clone(p.Funcs), func(f *ir.Func) bool { return f.Kind == ir.Callable && !f.Exported })
	seen := map[*ir.Func]bool{}
	for ; len(work) > 0; work = work[1:] {
		if seen[work[0]] {
			continue
		}
		seen[work[0]] = true
		for _, call := range callsIn(work[0]) {
			wanted := purpose{call.Callee, arraysOf(call)}
			if n := size(call.Callee.Blocks); wanted.arrays != "" && twins[wanted] == nil && n <= room {
				room -= n
				twins[wanted] = twinFor(call)
				p.Funcs = append(p.Funcs, twins[wanted])
			}
			if twin := twins[wanted]; twin != nil {
				chosen[call] = twin
				work = append(work, twin)
			} else {
				work = append(work, call.Callee)
			}
		}
	}
	for call, twin := range chosen {
		call.Callee = twin
	}
	dropUncalled(p)
}

// arraysOf describes the labels that a call's arguments are made from, or returns "" if there are none.
func arraysOf(call *ir.Value) (arrays string) {
	for i, arg := range call.Args[1:] {
		if arg.Type == ir.Bool {
			continue
		}
		for _, t := range affineOf(arg).terms {
			if t.v.Op == ir.Address {
				arrays += fmt.Sprintln(i, t.v.Imm, t.v == arg)
			}
		}
	}
	return arrays
}

// twinFor copies a call's callee, with the addresses that the call passes in place of their parameters.
func twinFor(call *ir.Value) *ir.Func {
	twin := cloneFunc(call.Callee)
	for i, param := range twin.Params {
		if arg := call.Args[1+i]; arg.Op == ir.Address {
			var address *ir.Value
			atStart(twin.Blocks[0], func(b *ir.Builder) { address = b.Emit(ir.Value{Op: ir.Address, Type: arg.Type, Imm: arg.Imm}) })
			for v := range twin.Values {
				for n, used := range v.Args {
					if used == param {
						v.Args[n] = address
					}
				}
			}
		}
	}
	return twin
}
