package opt

import (
	"slices"

	"github.com/vm2go/vm2go/ir"
)

// peel inlines the callee's first test and the quick return behind it, and keeps
// the call for the other outcome. It returns how much the caller grew.
//
// For this to be right, the test's block must have no effect, since the call runs it again.
func peel(call *ir.Value, body *ir.Func, room int) int {
	const largestPeeled = 50
	entry := body.Blocks[0]
	if entry.Last().Op != ir.If || !repeatable(entry) {
		return 0
	}
	for i, quick := range entry.Succs {
		path := returnPath(quick)
		growth := size(path) + len(entry.Values)
		if path == nil || growth > min(largestPeeled, room) {
			continue
		}
		state := *call.Args[0]
		c, after := expand(call, body)
		b := &ir.Builder{Block: after.Func.NewBlock(), PC: call.PC}
		c.blocks[entry].Redirect(c.blocks[entry.Succs[1-i]], b.Block)
		state.Regs, state.Args = slices.Clone(state.Regs), slices.Clone(state.Args)
		kept := b.Emit(ir.Value{Op: ir.Call, Callee: call.Callee, Args: append([]*ir.Value{b.Emit(state)}, call.Args[1:]...)})
		for n, phi := range after.Phis {
			phi.Args = append(phi.Args, b.Emit(ir.Value{Op: ir.Result, Type: phi.Type, Reg: phi.Reg, Imm: uint64(n), Args: []*ir.Value{kept}}))
		}
		b.Jump(after)
		return growth
	}
	return 0
}

// repeatable reports whether running a block twice is the same as running it once.
func repeatable(b *ir.Block) bool {
	return !slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		return writesMemory(v) || v.Op == ir.Set || v.Op == ir.Host
	})
}

// returnPath returns the blocks from b to a return, if they neither branch nor call.
func returnPath(b *ir.Block) (path []*ir.Block) {
	for ; repeatable(b) && !slices.Contains(path, b); b = b.Succs[0] {
		if path = append(path, b); b.Last().Op == ir.Return {
			return path
		}
		if b.Last().Op != ir.Jump {
			break
		}
	}
	return nil
}
