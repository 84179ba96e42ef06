package opt

import "github.com/vm2go/vm2go/ir"

// followReturnCodes inlines subroutines on a machine without calls, however they nest. A caller
// there pushes a code, and the subroutine pops it to choose its way back. A [specialiser] copies the
// code for each content of the stack, and says what must be true.
func followReturnCodes(f *ir.Func) bool {
	if f.Machine.CellBits < ir.U64.Bits() {
		return false
	}
	followed := map[*ir.Value]bool{}
	// follow takes all that a value is made of, as far as that may be constants.
	var follow func(*ir.Value)
	follow = func(v *ir.Value) {
		if followed[v] || v.Op != ir.Phi && !isStep(v) {
			return
		}
		followed[v] = true
		for _, arg := range v.Args {
			follow(arg)
		}
	}
	pushesCode := false
	for v := range f.Values {
		if isAccess(v) {
			follow(v.Args[0])
		}
		pushesCode = pushesCode || v.Op == ir.Store && isConstant(v.Args[1])
		// A chain of tests passes what was popped from block to block.
		followed[v] = followed[v] || v.Op == ir.Load || isStep(v) && isPopped(v)
	}
	if !pushesCode {
		return false
	}
	s := &specialiser{f: f, remembers: true}
	s.carry(followed, func(v *ir.Value, b *ir.Block) bool { return !isPopped(v) || len(b.Preds) == 1 })
	if !s.explore(size(f.Blocks)+2*largestCaller) || s.decided == 0 {
		return false
	}
	s.rebuild()
	return true
}

// isStep reports whether v only converts its first argument, or adds a constant to it.
func isStep(v *ir.Value) bool {
	return v.Op == ir.Trunc || v.Op == ir.Zext || v.Op == ir.Sext || v.Op == ir.Add && isConstant(v.Args[1])
}

func isPopped(v *ir.Value) bool {
	for isStep(v) {
		v = v.Args[0]
	}
	return v.Op == ir.Load
}
