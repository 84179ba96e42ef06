package ir

// A Builder appends values to a block.
type Builder struct {
	Block *Block
	// PC is given to each new value.
	PC uint64
}

// Emit appends a value like model.
func (b *Builder) Emit(model Value) *Value {
	model.PC = b.PC
	v := b.Block.Func.NewValue(model)
	v.Block = b.Block
	b.Block.Values = append(b.Block.Values, v)
	return v
}

// Const returns a constant.
func (b *Builder) Const(t Type, n uint64) *Value { return b.Block.Func.Const(t, n) }

// Binary emits arithmetic or a comparison.
func (b *Builder) Binary(op Op, x, y *Value) *Value {
	t := x.Type
	if op.Compares() {
		t = Bool
	}
	return b.Emit(Value{Op: op, Type: t, Args: []*Value{x, y}})
}

// Immediate emits a binary operation whose second argument is a constant.
func (b *Builder) Immediate(op Op, x *Value, n uint64) *Value {
	return b.Binary(op, x, b.Const(x.Type, n))
}

// Not emits a negation.
func (b *Builder) Not(cond *Value) *Value {
	return b.Emit(Value{Op: Not, Type: Bool, Args: []*Value{cond}})
}

// Select emits a choice.
func (b *Builder) Select(cond, yes, no *Value) *Value {
	return b.Emit(Value{Op: Select, Type: yes.Type, Args: []*Value{cond, yes, no}})
}

// Convert gives x another type, by extend (Zext or Sext) if that is wider.
func (b *Builder) Convert(extend Op, t Type, x *Value) *Value {
	if t == x.Type {
		return x
	}
	if t < x.Type {
		extend = Trunc
	}
	return b.Emit(Value{Op: extend, Type: t, Args: []*Value{x}})
}

// Get reads a register.
func (b *Builder) Get(r *Reg) *Value { return b.Emit(Value{Op: Get, Type: r.Type, Reg: r}) }

// Set writes a register.
func (b *Builder) Set(r *Reg, x *Value) {
	if x.Reg == nil && x.Op != Const {
		x.Reg = r
	}
	b.Emit(Value{Op: Set, Reg: r, Args: []*Value{x}})
}

// Load reads memory at an address that is known to be valid.
func (b *Builder) Load(t Type, class Class, addr *Value) *Value {
	return b.Emit(Value{Op: Load, Type: t, Class: class, Reach: AllMemory, Args: []*Value{addr}})
}

// Store writes memory at an address that is known to be valid.
func (b *Builder) Store(class Class, addr, x *Value) *Value {
	return b.Emit(Value{Op: Store, Class: class, Reach: AllMemory, Args: []*Value{addr, x}})
}

// Host calls a runtime method and returns its results.
func (b *Builder) Host(fn *HostFunc, text string, args ...*Value) []*Value {
	call := b.Emit(Value{Op: Host, Host: fn, Text: text, Args: args})
	results := make([]*Value, len(fn.Results))
	for i, t := range fn.Results {
		results[i] = b.Emit(Value{Op: Result, Type: t, Imm: uint64(i), Args: []*Value{call}})
	}
	return results
}

// State emits a state, which [Program.Promote] fills with the registers as they are here.
func (b *Builder) State() *Value { return b.Emit(Value{Op: State, Type: Snapshot}) }

// Jump ends the block.
func (b *Builder) Jump(to *Block) {
	b.Emit(Value{Op: Jump})
	b.Block.Link(to)
}

// If ends the block. The two successors must differ.
func (b *Builder) If(cond *Value, yes, no *Block) {
	b.Emit(Value{Op: If, Args: []*Value{cond}})
	b.Block.Link(yes)
	b.Block.Link(no)
}

// Switch ends the block. Targets has a block for each case and then the default, all different.
func (b *Builder) Switch(x *Value, cases []uint64, targets []*Block) {
	b.Emit(Value{Op: Switch, Cases: cases, Args: []*Value{x}})
	for _, target := range targets {
		b.Block.Link(target)
	}
}
