package bench

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
)

// causes says what holds a loop back, the gravest first.
func (t *trial) causes(p *places, loop ir.Span) []string {
	if p.Plain {
		return []string{"not optimised: --plain"}
	}
	var blocks []*ir.Block
	var rounds, interpreted uint64
	for _, f := range t.Funcs {
		for _, b := range f.Blocks {
			if t.counts[b] > 0 && p.loopAt(b.Last().PC) == loop {
				blocks = append(blocks, b)
				rounds = max(rounds, t.counts[b])
			}
		}
	}
	var slowest uint64
	for _, pc := range slices.Sorted(maps.Keys(t.interpreted)) {
		if p.loopAt(pc) == loop && t.interpreted[pc] > interpreted {
			slowest, interpreted = pc, t.interpreted[pc]
		}
	}
	// What happens in less than one round of eight does not count.
	often := func(times uint64) bool { return times > 1 && 8*times >= max(rounds, interpreted) }
	found := map[gravity]string{}
	if often(interpreted) {
		found[isInterpreted] = "interpreted: " + t.whyInterpreted(p, slowest)
	}
	for _, b := range blocks {
		for _, v := range b.Values {
			if kind, text := t.cause(p, v); often(t.counts[b]) && text != "" {
				found[kind] = cmp.Or(found[kind], text)
			}
		}
	}
	var texts []string
	for _, kind := range slices.Sorted(maps.Keys(found)) {
		texts = append(texts, found[kind])
	}
	switch {
	case texts == nil && blocks == nil:
		return []string{"not looked into: the run only gets here after millions of instructions"}
	case texts == nil:
		return []string{"nothing holds it back: no check, call or reloaded local is left in it"}
	}
	return texts[:min(len(texts), 3)]
}

type gravity int

const (
	isInterpreted gravity = iota
	isCold
	usesEngine
	keepsLocals
	isPatched
	makesCall
	makesSyscall
	divides
	checks
	countsSteps
)

func (t *trial) patchOf(addr uint64) (guest.Patch, bool) {
	const longestInstruction = 4
	i := slices.IndexFunc(t.Patches, func(patch guest.Patch) bool {
		return patch.Overlaps(ir.Span{Start: addr, End: addr + longestInstruction})
	})
	if i < 0 {
		return guest.Patch{}, false
	}
	return t.Patches[i], true
}

func (t *trial) whyInterpreted(p *places, pc uint64) string {
	patch, patched := t.patchOf(pc)
	if t.overwrite != nil {
		patch, patched = *t.overwrite, true
	}
	switch {
	case patched:
		return fmt.Sprintf("%s is patched by %s", p.name(patch.Start), p.name(patch.By))
	case !slices.ContainsFunc(t.Code, ir.Span{Start: pc, End: pc + 1}.Overlaps):
		return p.name(pc) + " was not found to be code before the run"
	}
	return p.name(pc) + " does what its translation does not expect, such as reaching the stack through a pointer"
}

func (t *trial) cause(p *places, v *ir.Value) (gravity, string) {
	here := p.name(v.PC)
	onStack := v.Class == ir.Frame || v.Class == ir.OnStack
	switch {
	case v.Block.Func.Cold && t.handover != nil:
		return isCold, "less optimised: the run left its function's best code at " + p.name(*t.handover)
	case v.Block.Func.Cold:
		return isCold, "less optimised: it is reached by a computed jump, or by a return to another place than its call"
	case v.Op == ir.Resume, v.Op == ir.Exit && v.Target() != nil:
		return usesEngine, "goes through the engine at " + here + ": the target is computed, or too far off for one Go function"
	case v.Op == ir.Load && onStack && t.leaks[v.PC] != 0:
		return keepsLocals, "locals stay in memory: their address is taken at " + p.name(t.leaks[v.PC])
	case v.Op == ir.Load && v.Class == ir.OnStack:
		return keepsLocals, "locals stay in memory: at " + here + ", the stack's height is not the same each time"
	case v.Op == ir.Load && v.Args[0].Op == ir.Const:
		if patch, patched := t.patchOf(v.PC); patched && patch.Overlaps(v.Reach) {
			return isPatched, fmt.Sprintf("%s is patched by %s, so it is read in every round", here, p.name(patch.By))
		}
	case v.Checked && (v.Op == ir.Load || v.Op == ir.Store) && v.Object == nil:
		return checks, "checks " + here + " in every round: its data stays in the guest's bytes, since a pointer may reach it"
	case v.Op == ir.Call:
		return makesCall, fmt.Sprintf("calls %s at %s: it is recursive, or too large to inline", v.Callee.Name, here)
	case v.Op == ir.Host:
		return makesSyscall, "calls the runtime at " + here
	case v.Op.Divides() && v.Args[1].Op != ir.Const:
		return divides, "divides by a variable at " + here
	case v.Op == ir.Guard && slices.ContainsFunc(v.Args[0].Args, isStepCount):
		return countsSteps, "counts its steps, since the run ends at --max-steps"
	case v.Op == ir.Guard && v.Target() == nil:
		return checks, "checks " + here + " in every round: no bound on its address or its divisor is known"
	}
	return 0, ""
}

func isStepCount(v *ir.Value) bool { return v.Reg != nil && v.Reg.Name == guest.Steps }
