package ir

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Verify checks that every function is tidy, well typed and in SSA form.
func (p *Program) Verify() error {
	for _, f := range p.Funcs {
		if err := f.Verify(); err != nil {
			return err
		}
	}
	return nil
}

// Verify checks that the function is tidy, well typed and in SSA form, and that its accesses fit their classes.
func (f *Func) Verify() error {
	for i, b := range f.Blocks {
		if err := b.verifyShape(i); err != nil {
			return fmt.Errorf("%s: b%d: %w", f.Name, i, err)
		}
	}
	dominators := f.Dominators()
	defined := make([]*Value, f.numValues)
	for v := range f.Values {
		defined[v.ID] = v
	}
	for _, v := range f.Params {
		defined[v.ID] = v
	}
	for _, v := range f.constants {
		defined[v.ID] = v
	}
	seen := make([]bool, f.numValues)
	zones := zoneVerifier{machine: f.Machine}
	for v := range f.Values {
		err := v.verifyTypes()
		if f.Machine.Data != nil {
			err = cmp.Or(err, v.verifyLean())
		} else if err == nil && (v.Class != Anywhere || v.Op == Valid || v.Op == Load || v.Op == Store || v.Op == Defer) {
			err = v.verifyMemory()
		}
		if err == nil && v.Zone != nil {
			err = zones.verify(v)
		}
		for i, arg := range v.Args {
			user := v.Block
			if v.Op == Phi {
				user = v.Block.Preds[i]
			}
			switch {
			case arg.ID >= len(defined) || defined[arg.ID] != arg:
				err = fmt.Errorf("argument %d is not in the function", i)
			case arg.Block == nil:
			case !dominators.Dominates(arg.Block, user), v.Op != Phi && !seen[arg.ID]:
				err = fmt.Errorf("argument %d does not dominate its use", i)
			case (arg.Type == Snapshot || v.Op == Result) && arg.Block != v.Block:
				err = fmt.Errorf("argument %d is in another block", i)
			}
		}
		if err != nil {
			return fmt.Errorf("%s: b%d: %s from 0x%04X: %w", f.Name, v.Block.ID, v.Op, v.PC, err)
		}
		seen[v.ID] = true
	}
	return nil
}

func (b *Block) verifyShape(index int) error {
	switch {
	case b.ID != index || (index == 0) != (len(b.Preds) == 0):
		return errors.New("is out of order or unreachable")
	case len(b.Values) == 0 || !b.Last().Op.has(terminates):
		return errors.New("has no terminator")
	case len(b.Succs) != b.Last().successors():
		return fmt.Errorf("%s has %d successors", b.Last().Op, len(b.Succs))
	}
	for i, succ := range b.Succs {
		if slices.Index(b.Succs, succ) != i || succ.PredIndex(b) < 0 {
			return errors.New("has a repeated or one-sided edge to a successor")
		}
	}
	for i, pred := range b.Preds {
		if b.PredIndex(pred) != i || !slices.Contains(pred.Succs, b) {
			return errors.New("has a repeated or one-sided edge from a predecessor")
		}
	}
	for _, phi := range b.Phis {
		if phi.Op != Phi || phi.Block != b || len(phi.Args) != len(b.Preds) {
			return errors.New("has a phi that does not match its predecessors")
		}
	}
	for _, v := range b.Values {
		if v.Block != b || v.Op <= Copy || v.Op.has(terminates) && v != b.Last() {
			return fmt.Errorf("has a misplaced %s", v.Op)
		}
	}
	return nil
}

func (v *Value) successors() int {
	switch v.Op {
	case Jump:
		return 1
	case If:
		return 2
	case Switch:
		return len(v.Cases) + 1
	}
	return 0
}

func (v *Value) verifyTypes() error {
	if want := opTable[v.Op].args; want != variadic && len(v.Args) != want {
		return fmt.Errorf("has %d arguments, want %d", len(v.Args), want)
	}
	if !v.wellTyped() {
		return errors.New("has the wrong types")
	}
	return nil
}

func (v *Value) wellTyped() bool {
	arg := func(i int) Type {
		if i >= len(v.Args) {
			return Void
		}
		return v.Args[i].Type
	}
	holds := func(values []*Value, regs []*Reg) bool {
		return slices.EqualFunc(values, regs, func(value *Value, r *Reg) bool { return value.Type == r.Type })
	}
	if v.Op.has(leaves) && arg(v.StateIndex()) != Snapshot {
		return false
	}
	if (v.Op == Shl || v.Op == Shr) && (v.Args[1].Op != Const || v.Args[1].Imm >= v.Type.Bits()) {
		return false
	}
	if v.Op.Binary() {
		return arg(0) == arg(1) && (v.Op.Compares() && v.Type == Bool || !v.Op.Compares() && v.Type == arg(0))
	}
	switch v.Op {
	case Phi:
		return !slices.ContainsFunc(v.Args, func(a *Value) bool { return a.Type != v.Type })
	case Zext, Sext:
		return arg(0) < v.Type
	case Trunc:
		return arg(0) > v.Type && v.Type > Bool
	case Not, If, Guard:
		return arg(0) == Bool
	case Select:
		return arg(0) == Bool && arg(1) == v.Type && arg(2) == v.Type
	case Valid:
		return v.Zone != nil && v.Type == Bool && arg(0) == arg(1)
	case Get:
		return v.Type == v.Reg.Type
	case Set:
		return arg(0) == v.Reg.Type
	case State:
		return holds(v.Args, v.Regs)
	case Defer:
		return arg(0) == Snapshot
	case Return:
		return v.Block.Func.Kind == Callable && holds(v.Args, v.Block.Func.Results)
	case Call:
		return slices.EqualFunc(v.Args[1:], v.Callee.Params, func(a, b *Value) bool { return a.Type == b.Type })
	case Result:
		from := v.Args[0]
		return from.Op == Host && from.Host.Results[v.Imm] == v.Type ||
			from.Op == Call && from.Callee.Results[v.Imm].Type == v.Type
	}
	return true
}
