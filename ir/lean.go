package ir

import "sort"

// An Ending says how a guard or an exit ends a lean run. Its Text gives the cause.
type Ending uint8

const (
	// Leaves is no ending: the state is written back, and the engine goes on.
	Leaves Ending = iota
	// Halts ends the run normally.
	Halts
	// Faults ends it as the guest's own fault would.
	Faults
	// Declines ends a run that depends on something that the translation has dropped. Its Text is "Name: reason".
	Declines
)

func (e Ending) String() string { return [...]string{"leave", "halt", "fault", "decline"}[e] }

// Data describes the memory of a lean program. The lifter gives the facts, and the passes add what they decide.
type Data struct {
	Image string
	// Spans covers the bytes of the image that are not code, in order. ReadOnly is a part where some stores fault.
	Spans    []Span
	ReadOnly Span
	// Ordinary is memory that the guest may always load and store, but for its code, its objects and its constant text.
	Ordinary Span
	// Labels is in the order of their addresses.
	Labels []Label
	// Numbers holds the values that the source writes as numbers, and is nil without a source.
	Numbers map[uint64]bool
	// Areas lists the large parts of memory that the runtime gives out, and Elsewhere other addresses that are not the image's.
	Areas     []*Object
	Elsewhere Span
	// OverflowFaults is set if a push below the stack is a fault, which must then happen at that very push.
	OverflowFaults bool
	// Far is set if memory may be too large for the runtime's quickest accessors.
	Far bool
	// Names holds what the source calls the variable that an instruction uses, by its address.
	Names map[uint64]string

	// Objects lists the variables and arrays, by address. Their bytes are no longer in memory.
	Objects []*Object
	// Constant covers the text that is now part of the code, so that no store may change it.
	Constant []Span
	// Deepest is the lowest address that the frames can reach without a check of the stack.
	Deepest uint64
	// Indexed is set once an access to an object gives an index in place of an address.
	Indexed bool
}

// A Label is a name for an address.
type Label struct {
	Addr uint64
	Name string
}

// An Object is memory that a lean program reaches by name.
type Object struct {
	Name string
	Kind ObjectKind
	Span
	// Element is the type of a variable, or of an array's elements.
	Element Type
}

// An ObjectKind says what an object becomes in Go.
type ObjectKind uint8

const (
	// Variable is one number.
	Variable ObjectKind = iota
	// Array is numbers of one type, in the host's byte order.
	Array
	// Area is bytes that stay in memory, and are a field of the runtime's lean machine.
	Area
)

// MoveSP is emitted by a lean lifter wherever the stack pointer changes, with its old value and its new one.
var MoveSP = &HostFunc{Name: "MoveSP"}

// Number returns the image's number of a type at an address.
func (m *Machine) Number(t Type, addr uint64) (n uint64) {
	bytes := m.Data.Image[addr:][:m.Cells(t)]
	for i := range len(bytes) {
		if m.ByteOrder == "Big" {
			n = n<<8 | uint64(bytes[i])
		} else {
			n |= uint64(bytes[i]) << (8 * i)
		}
	}
	return n
}

// Len returns the number of an object's elements.
func (m *Machine) Len(o *Object) uint64 { return (o.End - o.Start) / m.Cells(o.Element) }

// Accessor returns the method of the runtime that makes a lean load or store of memory, or of an area.
// One that is not Checked is known to be to ordinary data.
func (v *Value) Accessor() string {
	name := [...]string{U8: "Byte", U16: "Word", U32: "Long", U64: "Quad"}[v.Accessed()]
	switch m := v.Block.Func.Machine; {
	case m.CellBits > 8:
		name = "Slot"
	case v.Object != nil:
	case m.Data.Far && v.Accessed() == U64:
		name = "Far" + name
	case !v.Checked:
		name = "Data" + name
	}
	if v.Op == Store {
		return "Set" + name
	}
	return name
}

// Source returns the array that a move to an array is from. That starts at Imm.
func (v *Value) Source() *Object {
	objects := v.Block.Func.Machine.Data.Objects
	return objects[sort.Search(len(objects), func(i int) bool { return objects[i].Start >= v.Imm })]
}

// End emits the end of a lean run, which ends the block.
func (b *Builder) End(how Ending, cause string) {
	b.Emit(Value{Op: Exit, Ending: how, Text: cause, Args: []*Value{b.State()}})
}

// EndUnless emits a guard that ends a lean run.
func (b *Builder) EndUnless(cond *Value, how Ending, cause string) {
	b.Emit(Value{Op: Guard, Ending: how, Text: cause, Args: []*Value{cond, b.State()}})
}
