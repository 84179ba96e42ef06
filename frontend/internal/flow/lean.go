package flow

import (
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
)

// largestLean bounds a lean function, in instructions. It cannot be cut up, and Go's compile time grows faster than it does.
const largestLean = 30_000

// Why a lean run ends where the interpreter would have gone on.
const (
	oddReturn   = "OddReturn: it returns to somewhere other than its caller, or with the stack changed"
	unknownCode = "UnknownCode: control passes to an address that was not known to hold code"
	patchedCode = "PatchedCode: the program has changed this instruction"
)

// newLeanPlan makes one function of the start and one of each call's target, however large.
func newLeanPlan(g *Graph, guestCode *Guest, forGo bool) (*plan, *guest.Refusal) {
	p := &plan{blocks: g.blocks(g.entry, true), graph: g, guest: guestCode, callables: map[*block]*unit{}, lean: true}
	p.spare = 4*len(g.steps) + largestLean
	p.spareVariants = 4 * pieceSize
	if p.at[g.entry] == nil {
		return nil, &guest.Refusal{Addr: g.entry, Reason: "the program does not start with an instruction"}
	}
	targets := slices.Concat(p.lookUp(g.exports...), p.handlers)
	for _, b := range p.all {
		targets = append(targets, b.callees...)
	}
	slices.SortFunc(targets, byAddress)
	for i, entry := range append(p.lookUp(g.entry), slices.Compact(targets)...) {
		kind, starts := ir.Callable, []*block{entry}
		if i == 0 {
			kind, starts = ir.Start, append(starts, p.lookUp(guestCode.Roots...)...)
		}
		limit := min(largestLean, p.spare)
		body, size := reach(limit, starts...)
		if size > limit {
			reason := fmt.Sprintf("with all that it jumps to, this function is over the limit of %d instructions", limit)
			return nil, &guest.Refusal{Addr: entry.start(), Reason: reason}
		}
		p.spare -= size
		u := p.newUnit(kind, "", entry, body)
		u.entries = []*block{entry}
		if kind == ir.Callable {
			p.callables[entry] = u
			u.Exported = forGo
		} else {
			u.Initial = maps.Clone(guestCode.Initial)
			delete(u.Initial, guestCode.Machine.StackPointer) // The frame is laid out from it.
		}
	}
	if p.sharesDispatch {
		p.addDispatch()
	}
	p.analyseCalls()
	return p, nil
}

// DescribeData starts the description of a lean program's memory. Its data is what lies within a span, and is not code.
func (g *Graph) DescribeData(program *guest.Program, within ir.Span) *ir.Data {
	data := &ir.Data{Image: program.Image.Bytes, Numbers: program.Notes.Numbers}
	data.Spans = without([]ir.Span{within}, g.Spans())
	for _, symbol := range program.Image.Symbols {
		data.Labels = append(data.Labels, ir.Label(symbol))
	}
	data.Names = map[uint64]string{}
	// A comment of one word beside an access to the stack is the name of a variable, as a rule.
	for _, comment := range program.Notes.Comments {
		if oneWord.MatchString(comment.Beside) {
			data.Names[comment.Addr] = comment.Beside
		}
	}
	maps.Copy(data.Names, program.Notes.Names)
	return data
}

var oneWord = regexp.MustCompile(`^[a-z][a-zA-Z0-9_]*$`)

// Lean reports whether the translation is lean.
func (e *Emitter) Lean() bool { return e.plan.lean }

// Require guards against a fault with this cause.
func (e *Emitter) Require(cond *ir.Value, cause string) {
	if e.Lean() {
		e.EndUnless(cond, ir.Faults, cause)
	} else {
		e.Guard(cond)
	}
}

// Fail ends an instruction that always faults, with this cause.
func (e *Emitter) Fail(cause string) {
	if e.Lean() {
		e.end(ir.Faults, cause)
	} else {
		e.Interpret()
	}
}

func (e *Emitter) end(how ir.Ending, cause string) {
	if how == ir.Halts && e.Called() && e.plan.guest.ReturnAddress == nil {
		e.Emit(ir.Value{Op: ir.Return})
	} else {
		e.Builder.End(how, cause)
	}
	e.Block = nil
}

// leaveLean ends a lean run whose control has passed to code that is not translated.
func (e *Emitter) leaveLean(target *ir.Value) {
	if target.Op != ir.Const || e.plan.guest.Untranslated == nil {
		e.end(ir.Declines, unknownCode)
		return
	}
	how, cause, there := e.plan.guest.Untranslated(target.Imm)
	if there {
		e.PC = target.Imm
	}
	if how == ir.Declines {
		cause = unknownCode
	}
	e.end(how, cause)
}

// returnLean returns if the stack is as the function found it. Otherwise a return can only be a computed jump.
func (e *Emitter) returnLean(pop func() *ir.Value, mayJump bool) {
	if sp := e.plan.guest.Machine.StackPointer; e.Called() {
		e.When(e.Binary(ir.Eq, e.Get(sp), e.firstSP), func() {
			e.Builder.Set(sp, e.firstSP)
			e.EndUnless(e.meets(e.Binary(ir.Eq, pop(), e.returnsTo), e.onReturn), ir.Declines, oddReturn)
			e.Emit(ir.Value{Op: ir.Return})
			e.Block = nil
		})
	}
	if mayJump {
		e.TryCandidates(pop())
	} else if !e.Called() {
		pop() // With nothing on the stack, this is a fault.
	}
	e.end(ir.Declines, oddReturn)
}

// A switchboard is the one switch that all of a function's computed jumps share, where one each would be too many.
type switchboard struct {
	block  *ir.Block
	target *ir.Reg
}

// jumpThroughSwitchboard ends the block.
func (e *Emitter) jumpThroughSwitchboard(target *ir.Value) {
	if e.switchboard == nil {
		e.switchboard = &switchboard{block: e.unit.NewBlock(), target: e.unit.Machine.AddReg(ir.Reg{Name: "target", Type: target.Type})}
		from := e.Block
		e.Block = e.switchboard.block
		e.choose(e.Get(e.switchboard.target), e.plan.candidates, e.hasBlock, e.Goto)
		e.end(ir.Declines, unknownCode)
		e.Block = from
	}
	e.Set(e.switchboard.target, target)
	e.Jump(e.switchboard.block)
	e.Block = e.unit.NewBlock() // Nothing leads here.
}

// Decline ends a lean run that cannot go on here. The reason starts with a name and a colon.
func (e *Emitter) Decline(reason string) { e.end(ir.Declines, reason) }
