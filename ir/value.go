package ir

// A Value is an operation and its result. Which fields count depends on Op.
type Value struct {
	ID    int
	Op    Op
	Type  Type
	Class Class
	// Checked marks an access, a division or a host call of a lean program that ends the run by itself if it fails.
	Checked bool
	Ending  Ending
	Args    []*Value
	// Block is nil for a constant or a parameter.
	Block *Block
	// PC is the address of the guest instruction that the value comes from.
	PC  uint64
	Imm uint64
	// Reg is the register that is read or written, or else one that holds the value.
	Reg *Reg
	// Reach covers the memory that a load or a store can touch.
	Reach Span
	// Zone is what a valid tests, and where an access was guarded to lie. A load without one is in lasting memory.
	Zone   *Zone
	Regs   []*Reg
	Cases  []uint64
	Host   *HostFunc
	Text   string
	Callee *Func
	// Object is what a lean access is to. Without one, it is to the bytes of memory.
	Object *Object
}

// BoundsRecursion is the Imm of a guard that only protects the Go stack.
// An inlined copy takes no Go frame, and does not need it.
const BoundsRecursion = 1

// ReplaceWith makes every use of v a use of w, as of the next Tidy.
func (v *Value) ReplaceWith(w *Value) {
	if w.Reg == nil && w.Op != Const {
		w.Reg = v.Reg
	}
	v.Op, v.Args, v.Checked = Copy, []*Value{w}, false
}

// Remove deletes an effect that has no uses, as of the next Tidy.
func (v *Value) Remove() { v.Op, v.Args, v.Checked = Copy, nil, false }

// Resolved returns the value that v has been replaced with, or v.
func (v *Value) Resolved() *Value {
	for v.Op == Copy {
		v = v.Args[0]
	}
	return v
}

// ResolveArgs makes v's arguments skip replaced values.
func (v *Value) ResolveArgs() {
	for i, arg := range v.Args {
		v.Args[i] = arg.Resolved()
	}
}

// Is reports whether v is the constant n.
func (v *Value) Is(n uint64) bool { return v.Op == Const && v.Imm == n&v.Type.Mask() }

// StateIndex returns the position of the state among the arguments of an operation that leaves.
func (v *Value) StateIndex() int {
	if v.Op == Guard {
		return 1
	}
	return 0
}

// Target returns where a guard or an exit goes on, or nil if it leaves PC to the interpreter.
func (v *Value) Target() *Value {
	if i := v.StateIndex() + 1; i < len(v.Args) {
		return v.Args[i]
	}
	return nil
}

// Speculable reports whether v may be computed early, or on a path that does not need it: anywhere
// below its arguments. A division must stay behind the guard on its divisor, and a check of
// memory behind whatever may have made memory grow. Whatever moves a value asks this.
func (v *Value) Speculable() bool {
	switch {
	case v.Checked:
		return false
	case v.Op.Divides():
		return v.Args[1].Op == Const && v.Args[1].Imm != 0
	case v.Op == Valid:
		return false
	}
	return v.Op.Pure()
}
