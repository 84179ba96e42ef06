package ir

import "slices"

// A Program is a lifted guest.
type Program struct {
	Machine *Machine
	Funcs   []*Func
}

// A Kind says how a function is entered.
type Kind uint8

const (
	// Start is entered once, in the machine's initial state.
	Start Kind = iota
	// Callable is a guest function. It takes and returns registers as values.
	Callable
	// Routine is entered by the engine, with all registers at home.
	Routine
)

// A Func is a function.
type Func struct {
	Name    string
	Kind    Kind
	Machine *Machine
	// Blocks starts with the entry, which has no predecessors.
	Blocks []*Block
	// Code covers the guest instructions that it was lifted from.
	Code []Span

	// Params holds a callable's registers, or a routine's entry number.
	Params []*Value
	// Results lists the registers that a callable returns.
	Results []*Reg
	// Kept lists registers that a callable guards on return, so that callers know their values.
	Kept []*Reg
	// Entries gives a routine's addresses, by entry number.
	Entries []uint64
	// Initial gives the registers whose value is known on entry.
	Initial map[*Reg]uint64
	// Cold marks code that only runs after something unusual, and gets little optimisation.
	Cold bool

	constants map[constant]*Value
	numValues int
	numBlocks int
}

type constant struct {
	t Type
	n uint64
}

// A Block is a basic block. No two of its edges join the same pair of blocks.
type Block struct {
	ID   int
	Func *Func
	// Label is the guest's name for the block, if it has one.
	Label string
	Phis  []*Value
	// Values ends with the terminator.
	Values       []*Value
	Preds, Succs []*Block
	// Unlikely marks the header of a loop that is seldom entered.
	Unlikely bool
}

// A Value is an operation and its result. Which fields count depends on Op.
type Value struct {
	ID    int
	Op    Op
	Type  Type
	Class Class
	Args  []*Value
	// Block is nil for a constant or a parameter.
	Block *Block
	// PC is the address of the guest instruction that the value comes from.
	PC  uint64
	Imm uint64
	// Reg is the register that is read or written, or else one that holds the value.
	Reg *Reg
	// Reach covers the memory that a load or a store can touch.
	Reach  Span
	Zone   *Zone
	Regs   []*Reg
	Cases  []uint64
	Host   *HostFunc
	Text   string
	Callee *Func
}

// BoundsRecursion is the Imm of a guard that only protects the Go stack.
// An inlined copy takes no Go frame, and does not need it.
const BoundsRecursion = 1

// NumValues bounds the IDs of the function's values.
func (f *Func) NumValues() int { return f.numValues }

// NumBlocks bounds the IDs of the function's blocks.
func (f *Func) NumBlocks() int { return f.numBlocks }

// NewBlock adds an empty block.
func (f *Func) NewBlock() *Block {
	b := &Block{ID: f.numBlocks, Func: f}
	f.numBlocks++
	f.Blocks = append(f.Blocks, b)
	return b
}

// NewValue returns a value like model that is in no block yet.
func (f *Func) NewValue(model Value) *Value {
	model.ID, model.Block = f.numValues, nil
	f.numValues++
	return &model
}

// Const returns the one value for a constant.
func (f *Func) Const(t Type, n uint64) *Value {
	key := constant{t, n & t.Mask()}
	if f.constants[key] == nil {
		if f.constants == nil {
			f.constants = map[constant]*Value{}
		}
		f.constants[key] = f.NewValue(Value{Op: Const, Type: t, Imm: key.n})
	}
	return f.constants[key]
}

// Values visits every phi and value of every block.
func (f *Func) Values(yield func(*Value) bool) {
	for _, b := range f.Blocks {
		for v := range b.All {
			if !yield(v) {
				return
			}
		}
	}
}

// All visits the block's phis and then its values.
func (b *Block) All(yield func(*Value) bool) {
	for _, list := range [...][]*Value{b.Phis, b.Values} {
		for _, v := range list {
			if !yield(v) {
				return
			}
		}
	}
}

// Uses counts the uses of each value, by ID.
func (f *Func) Uses() []int {
	uses := make([]int, f.numValues)
	for v := range f.Values {
		for _, arg := range v.Args {
			uses[arg.ID]++
		}
	}
	return uses
}

// Last returns the block's terminator.
func (b *Block) Last() *Value { return b.Values[len(b.Values)-1] }

// PredIndex returns the position of pred among the predecessors and in each phi.
func (b *Block) PredIndex(pred *Block) int { return slices.Index(b.Preds, pred) }

// NewPhi adds a phi without arguments.
func (b *Block) NewPhi(t Type, reg *Reg) *Value {
	phi := b.Func.NewValue(Value{Op: Phi, Type: t, Reg: reg})
	phi.Block = b
	b.Phis = append(b.Phis, phi)
	return phi
}

// Link adds an edge. The caller adds an argument to each of succ's phis.
func (b *Block) Link(succ *Block) {
	b.Succs = append(b.Succs, succ)
	succ.Preds = append(succ.Preds, b)
}

// DropPred removes the edge from pred on this block's side, with its phi arguments.
func (b *Block) DropPred(pred *Block) {
	i := b.PredIndex(pred)
	b.Preds = slices.Delete(b.Preds, i, i+1)
	for _, phi := range b.Phis {
		if phi.Op == Phi {
			phi.Args = slices.Delete(phi.Args, i, i+1)
		}
	}
}

// Redirect makes the edge to old lead to succ. The caller adds an argument to each of succ's phis.
func (b *Block) Redirect(old, succ *Block) {
	old.DropPred(b)
	b.Succs[slices.Index(b.Succs, old)] = succ
	succ.Preds = append(succ.Preds, b)
}

// SplitEdge puts a new block on the edge to succ.
func (b *Block) SplitEdge(succ *Block) *Block {
	middle := b.Func.NewBlock()
	middle.Preds, middle.Succs = []*Block{b}, []*Block{succ}
	b.Succs[slices.Index(b.Succs, succ)] = middle
	succ.Preds[succ.PredIndex(b)] = middle
	(&Builder{Block: middle, PC: b.Last().PC}).Emit(Value{Op: Jump})
	return middle
}

// KeepOnly makes the block jump to one of its successors.
func (b *Block) KeepOnly(succ *Block) {
	for _, other := range b.Succs {
		if other != succ {
			other.DropPred(b)
		}
	}
	b.Succs = []*Block{succ}
	last := b.Last()
	last.Op, last.Args, last.Cases = Jump, nil, nil
}

// ReplaceWith makes every use of v a use of w, as of the next Tidy.
func (v *Value) ReplaceWith(w *Value) {
	if w.Reg == nil && w.Op != Const {
		w.Reg = v.Reg
	}
	v.Op, v.Args = Copy, []*Value{w}
}

// Remove deletes an effect that has no uses, as of the next Tidy.
func (v *Value) Remove() { v.Op, v.Args = Copy, nil }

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
