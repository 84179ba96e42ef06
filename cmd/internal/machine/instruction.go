package machine

import (
	"encoding/binary"
	"slices"

	"github.com/vm2go/vm2go/runtime/engine"
)

// An Action is what an instruction does, in terms that all machines share.
type Action uint8

// The actions. Those up to Divide put X and Y's result in To, if there is one.
const (
	Nothing Action = iota
	Move
	Add
	Subtract
	And
	Or
	Xor
	ShiftLeft
	ShiftRight
	Multiply
	Divide // also a remainder

	Test // sets To from the flags
	Jump // to X: always, or by the flags if Y is them
	Call // X, and stores the return address in To
	Return
	Push // X to To
	Pop
	PushAll // the general registers, from the first down to the last at To
	PopAll

	Service  // a syscall, or an instruction like one
	Allocate // X bytes, and gives the block in To
	Free     // the block X
	Break    // takes X more bytes for the heap
	Shrink   // takes the cells in Writes out of memory
	Close    // the file X
	UseFile  // X
)

// A Place is where an operand is.
type Place uint8

// The places.
const (
	Absent Place = iota
	Constant
	InRegister
	InMemory
)

// NoRegister stands where an operand has no register.
const NoRegister = -1

// An Operand is an operand as it is just before its instruction.
type Operand struct {
	kind
	// Offset is the constant in an address.
	Offset int32
	// Value is a constant, a register's value or an address.
	Value uint64
}

// A kind is apart because Go only keeps structs of up to four fields in registers, and copying a larger one stalls.
type kind struct {
	Place Place
	// Register is the register, or the base of an address, by its index in [Traits.Registers].
	Register, Index int8
	// Size counts the cells of an operand in memory.
	Size uint8
}

// An Instruction is the instruction that a machine is about to execute.
type Instruction struct {
	Address, Next uint64
	Action        Action
	To, X, Y      Operand
	SetsFlags     bool
	// Stops is set if it never goes on to Next by itself.
	Stops bool
	// External is set if it reads input or uses a file, and so must not be executed twice.
	External bool
	// Arguments has a bit for each register that a service takes. With LowByte, it only looks at those bytes.
	Arguments uint16
	LowByte   bool
	// Text is the register that points to text which a service reads, and Buffer the one that points to where it writes.
	Text, Buffer int8
	// TextLength is the most that it reads. Digits is set if it stops after a number.
	TextLength uint64
	Digits     bool
	// Results has a bit for each register that it sets beside To.
	Results uint16
	// Writes covers the cells that it may change. Draws is set if it tells nobody which.
	Writes engine.Span
	Draws  bool
}

// Traits describe a machine to the tools.
type Traits struct {
	// Registers names what [CPU.Registers] gives: the registers, and then any flags that have names of their own.
	Registers []string
	// General counts the registers from the first that PushAll pushes.
	General int
	// SP, Flags and FramePointer are indexes of registers, or NoRegister.
	SP, Flags, FramePointer int8
	// WordCells and WordBits give the size of a word, and CellBytes that of what one address holds.
	WordCells, WordBits, CellBytes uint64
	BigEndian                      bool
	// Stack covers where the stack may be, and grows down from its end. The program's own bytes are from Code up to Data.
	Stack      engine.Span
	Code, Data uint64
	// HiddenCalls is set if return addresses are out of the guest's reach. Frames is then the address of the first frame's slots.
	HiddenCalls bool
	Frames      uint64
	// Name, if not nil, says what the machine calls an address that has no label.
	Name func(addr uint64) string
}

// Mask has the bits of a word.
func (t *Traits) Mask() uint64 { return ^uint64(0) >> (64 - t.WordBits) }

// Signed reads a word as two's complement.
func (t *Traits) Signed(word uint64) int64 { return int64(word<<(64-t.WordBits)) >> (64 - t.WordBits) }

// Bytes returns what some cells hold once a number is stored in them.
func (t *Traits) Bytes(n, cells uint64) []byte {
	data := binary.LittleEndian.AppendUint64(nil, n)[:cells*t.CellBytes]
	if t.BigEndian {
		slices.Reverse(data)
	}
	return data
}

// A CPU describes one running machine.
type CPU interface {
	Traits() Traits
	// Registers appends the values of all that Traits names.
	Registers(values []uint64) []uint64
	// Register returns one of them.
	Register(index int8) uint64
	// Decode describes the instruction at an address. If there is none, its action is Nothing and it stops.
	Decode(addr uint64, in *Instruction)
}

// Number returns a constant operand.
func Number(n uint64) Operand {
	return Operand{kind: kind{Place: Constant, Register: NoRegister, Index: NoRegister}, Value: n}
}

// Register returns an operand in a register.
func Register(index int8, value uint64) Operand {
	return Operand{kind: kind{Place: InRegister, Register: index, Index: NoRegister}, Value: value}
}

// Memory returns an operand of some cells at an address.
func Memory(base int8, offset int32, addr uint64, size uint8) Operand {
	return Operand{kind: kind{Place: InMemory, Register: base, Index: NoRegister, Size: size}, Offset: offset, Value: addr}
}

// Span covers an operand in memory.
func (o *Operand) Span() engine.Span {
	return engine.Span{Start: o.Value, End: o.Value + uint64(o.Size)}
}

// Is reports whether the operand is the given register.
func (o *Operand) Is(index int8) bool { return o.Place == InRegister && o.Register == index }

// Reset starts the description of the instruction at an address.
func (in *Instruction) Reset(addr uint64) {
	*in = Instruction{Address: addr, Next: addr, Text: NoRegister, Buffer: NoRegister}
}
