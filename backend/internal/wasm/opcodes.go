package wasm

// An opcode is an instruction's first byte, or its prefix and the number that follows.
type opcode uint16

// The opcodes that the passes name.
const (
	nop          opcode = 0x01
	block        opcode = 0x02
	loop         opcode = 0x03
	ifThen       opcode = 0x04
	end          opcode = 0x0B
	br           opcode = 0x0C
	brIf         opcode = 0x0D
	brTable      opcode = 0x0E
	call         opcode = 0x10
	localGet     opcode = 0x20
	localSet     opcode = 0x21
	localTee     opcode = 0x22
	globalGet    opcode = 0x23
	globalSet    opcode = 0x24
	i32Load8U    opcode = 0x2D
	i32Load16U   opcode = 0x2F
	i64Store     opcode = 0x37
	i32Store8    opcode = 0x3A
	i32Const     opcode = 0x41
	i64Const     opcode = 0x42
	i32Eqz       opcode = 0x45
	i32Eq        opcode = 0x46
	i32Add       opcode = 0x6A
	i32Sub       opcode = 0x6B
	i32And       opcode = 0x71
	i32ShrU      opcode = 0x76
	i64Add       opcode = 0x7C
	i32WrapI64   opcode = 0xA7
	i64ExtendI32 opcode = 0xAD
	prefix       opcode = 0xFC
	memoryCopy   opcode = prefix<<8 | 10
	memoryFill   opcode = prefix<<8 | 11
)

// The types of values, and the type of a block that yields none.
const (
	typeI32  = 0x7F
	typeI64  = 0x7E
	typeVoid = -0x40
)

// A layout says which immediates follow an opcode.
type layout uint8

const (
	unknown layout = iota
	bare
	blockType
	oneLabel
	labelTable
	oneIndex
	twoIndexes
	alignAndOffset
	integer
	fourBytes
	eightBytes
)

// A form describes an opcode.
type form struct {
	layout layout
	// simple is set if control goes on to the next instruction, and pops and pushes are known.
	simple       bool
	pops, pushes int
}

func control(l layout) form                  { return form{layout: l} }
func simple(l layout, pops, pushes int) form { return form{l, true, pops, pushes} }

// forms holds the instructions that Go writes, by index.
var forms = func() (table [0x200]form) {
	unary, binary := simple(bare, 1, 1), simple(bare, 2, 1)
	for _, row := range []struct {
		first, last opcode
		form        form
	}{
		{0x00, 0x00, control(bare)}, // unreachable
		{nop, nop, simple(bare, 0, 0)},
		{block, ifThen, control(blockType)},
		{0x05, 0x05, control(bare)}, // else
		{end, end, control(bare)},
		{br, brIf, control(oneLabel)},
		{brTable, brTable, control(labelTable)},
		{0x0F, 0x0F, control(bare)}, // return
		{call, call, control(oneIndex)},
		{0x11, 0x11, control(twoIndexes)}, // call_indirect
		{0x1A, 0x1A, simple(bare, 1, 0)},  // drop
		{0x1B, 0x1B, simple(bare, 3, 1)},  // select
		{localGet, localGet, simple(oneIndex, 0, 1)},
		{localSet, localSet, simple(oneIndex, 1, 0)},
		{localTee, localTee, simple(oneIndex, 1, 1)},
		{globalGet, globalGet, simple(oneIndex, 0, 1)},
		{globalSet, globalSet, simple(oneIndex, 1, 0)},
		{0x28, 0x35, simple(alignAndOffset, 1, 1)}, // loads
		{0x36, 0x3E, simple(alignAndOffset, 2, 0)}, // stores
		{0x3F, 0x3F, simple(oneIndex, 0, 1)},       // memory.size
		{0x40, 0x40, simple(oneIndex, 1, 1)},       // memory.grow
		{i32Const, i64Const, simple(integer, 0, 1)},
		{0x43, 0x43, simple(fourBytes, 0, 1)},  // f32.const
		{0x44, 0x44, simple(eightBytes, 0, 1)}, // f64.const
		{i32Eqz, i32Eqz, unary},
		{0x46, 0x4F, binary},    // i32 comparisons
		{0x50, 0x50, unary},     // i64.eqz
		{0x51, 0x66, binary},    // other comparisons
		{0x67, 0x69, unary},     // i32 bit counts
		{0x6A, 0x78, binary},    // i32 arithmetic
		{0x79, 0x7B, unary},     // i64 bit counts
		{0x7C, 0x8A, binary},    // i64 arithmetic
		{0x8B, 0x91, unary},     // f32.abs to f32.sqrt
		{0x92, 0x98, binary},    // f32 arithmetic
		{0x99, 0x9F, unary},     // f64.abs to f64.sqrt
		{0xA0, 0xA6, binary},    // f64 arithmetic
		{0xA7, 0xC4, unary},     // conversions
		{0xFC00, 0xFC07, unary}, // saturating conversions
		{memoryCopy, memoryCopy, simple(twoIndexes, 3, 0)},
		{memoryFill, memoryFill, simple(oneIndex, 3, 0)},
	} {
		for op := row.first; op <= row.last; op++ {
			table[op.index()] = row.form
		}
	}
	return table
}()

func (op opcode) index() opcode { return min(op>>8, 1)<<8 | op&0xFF }

func (op opcode) form() form { return forms[op.index()] }

func (op opcode) opens() bool { return op.form().layout == blockType }
