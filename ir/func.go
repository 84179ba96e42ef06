package ir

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
	// Address is that of its first guest instruction.
	Address uint64
	// Blocks starts with the entry, which has no predecessors.
	Blocks []*Block
	// Code covers the guest instructions that it was lifted from.
	Code []Span

	// Params holds a callable's registers, or a routine's entry number. A parameter that
	// is there before [Program.Promote] is given by each call, and its Reg is only a name.
	Params []*Value
	// Results lists the registers that a callable returns.
	Results []*Reg
	// Kept lists registers that a callable guards on return, so that callers know their values.
	Kept []*Reg
	// Entries gives a routine's addresses, by entry number.
	Entries []uint64
	// Initial gives the registers whose value is known on entry.
	Initial map[*Reg]uint64
	// Layout describes the stack frame, once the optimiser has found one.
	Layout *Layout
	// Cold marks code that only runs after something unusual, and gets little optimisation.
	Cold bool
	// Exported marks a lean callable that Go code calls too.
	Exported bool
	// Synthetic marks a function that the translator has made up, and that has no code of the guest's.
	Synthetic bool

	constants map[constant]*Value
	numValues int
	numBlocks int
}

type constant struct {
	t uint64 // a Type, as wide as n so that the key has no padding and is quick to hash
	n uint64
}

// undefined marks the type of a constant that nothing may read.
const undefined = 1 << 8

// NumValues bounds the IDs of the function's values.
func (f *Func) NumValues() int { return f.numValues }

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
func (f *Func) Const(t Type, n uint64) *Value { return f.constant(constant{uint64(t), n & t.Mask()}) }

func (f *Func) constant(key constant) *Value {
	v := f.constants[key]
	if v == nil {
		if f.constants == nil {
			f.constants = map[constant]*Value{}
		}
		v = f.NewValue(Value{Op: Const, Type: Type(key.t &^ undefined), Imm: key.n})
		f.constants[key] = v
	}
	return v
}

// Undefined returns a constant for a phi's argument on an edge where nothing will read the phi.
// The back end assigns nothing there. Its bits are arbitrary, so that the evaluator shows a use.
func (f *Func) Undefined(t Type) *Value {
	const arbitrary = 0xDEADBEEF_DEADBEEF
	return f.constant(constant{t: uint64(t) | undefined, n: arbitrary & t.Mask()})
}

// IsUndefined reports whether v is from [Func.Undefined].
func (f *Func) IsUndefined(v *Value) bool {
	return v.Op == Const && f.constants[constant{t: uint64(v.Type) | undefined, n: v.Imm}] == v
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
