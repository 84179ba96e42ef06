package x366

// An Op is what an instruction does, whatever its operands.
type Op uint8

// The operations. The conditional ones keep their condition in [Form.Cond].
const (
	NOP Op = iota
	HLT
	MOV
	LEA
	ADD
	SUB
	INC
	DEC
	MUL
	DIV
	AND
	OR
	XOR
	NOT
	NEG
	SHL
	SHR
	TEST
	CMP
	SET
	JMP
	LOOP
	PUSH
	POP
	CALL
	RET
	SYSCALL
)

// A Cond is a condition on the flags.
type Cond uint8

// The conditions, all signed.
const (
	Always Cond = iota
	Equal
	NotEqual
	Less
	Greater
	LessEqual
	GreaterEqual
)

// A Kind is a way to write and encode an operand.
type Kind uint8

// The kinds of operand. Those from Absolute on are in memory.
const (
	Register     Kind = iota + 1 // AX
	ByteRegister                 // AL, which makes the instruction's access one byte
	Word                         // 1000
	Byte                         // 0 to 255
	Count                        // a shift count
	Target                       // a code address
	Service                      // a syscall number
	Absolute                     // [1000]
	Indirect                     // [BX]
	Relative                     // [BX+4]
	Indexed                      // [BX+CX]
)

// InMemory reports whether the operand is written in brackets.
func (k Kind) InMemory() bool { return k >= Absolute }

// A Field is an operand's kind and its first byte in the instruction.
type Field struct {
	Kind Kind
	At   uint8
}

// A Form is one opcode.
type Form struct {
	Opcode   byte
	Mnemonic string
	Op       Op
	Cond     Cond
	Layout
}

// A Layout gives an instruction's size and its operands, in written order.
type Layout struct {
	Size   uint16
	Fields []Field
}

var (
	bare      = Layout{2, nil}
	reg       = Layout{2, []Field{{Register, 1}}}
	service   = Layout{2, []Field{{Service, 1}}}
	target    = Layout{4, []Field{{Target, 2}}}
	abs       = Layout{4, []Field{{Absolute, 2}}}
	rel       = Layout{4, []Field{{Relative, 2}}}
	regReg    = Layout{4, []Field{{Register, 1}, {Register, 2}}}
	regWord   = Layout{4, []Field{{Register, 1}, {Word, 2}}}
	regCount  = Layout{4, []Field{{Register, 1}, {Count, 3}}}
	regAbs    = Layout{4, []Field{{Register, 1}, {Absolute, 2}}}
	regRel    = Layout{4, []Field{{Register, 1}, {Relative, 2}}}
	regIndex  = Layout{4, []Field{{Register, 1}, {Indexed, 2}}}
	lowAbs    = Layout{4, []Field{{ByteRegister, 1}, {Absolute, 2}}}
	lowRel    = Layout{4, []Field{{ByteRegister, 1}, {Relative, 2}}}
	absReg    = Layout{4, []Field{{Absolute, 2}, {Register, 1}}}
	relReg    = Layout{4, []Field{{Relative, 2}, {Register, 1}}}
	indexReg  = Layout{4, []Field{{Indexed, 2}, {Register, 1}}}
	absLow    = Layout{4, []Field{{Absolute, 2}, {ByteRegister, 1}}}
	relLow    = Layout{4, []Field{{Relative, 2}, {ByteRegister, 1}}}
	pointWord = Layout{4, []Field{{Indirect, 1}, {Word, 2}}}
	absByte   = Layout{4, []Field{{Absolute, 1}, {Byte, 3}}}
	relByte   = Layout{4, []Field{{Relative, 1}, {Byte, 3}}}
)

// Forms is the instruction table. It drives the assembler, the decoder and the disassembler.
var Forms = []Form{
	{0x00, "NOP", NOP, Always, bare},
	{0x01, "HLT", HLT, Always, bare},
	{0x10, "MOV", MOV, Always, regReg},
	{0x11, "MOV", MOV, Always, regWord},
	{0x12, "MOV", MOV, Always, regAbs},
	{0x13, "MOV", MOV, Always, absReg},
	{0x14, "MOV", MOV, Always, regRel},
	{0x15, "MOV", MOV, Always, relReg},
	{0x16, "MOV", MOV, Always, lowAbs},
	{0x17, "LEA", LEA, Always, regRel},
	{0x18, "MOV", MOV, Always, absLow},
	{0x19, "MOV", MOV, Always, lowRel},
	{0x1A, "MOV", MOV, Always, relLow},
	{0x1B, "MOV", MOV, Always, pointWord},
	{0x1C, "MOV", MOV, Always, absByte},
	{0x1D, "INC", INC, Always, abs},
	{0x1E, "DEC", DEC, Always, abs},
	{0x1F, "INC", INC, Always, rel},
	{0x20, "ADD", ADD, Always, regReg},
	{0x21, "ADD", ADD, Always, regWord},
	{0x22, "SUB", SUB, Always, regReg},
	{0x23, "SUB", SUB, Always, regWord},
	{0x24, "INC", INC, Always, reg},
	{0x25, "DEC", DEC, Always, reg},
	{0x26, "MUL", MUL, Always, reg},
	{0x27, "DIV", DIV, Always, reg},
	{0x28, "ADD", ADD, Always, regAbs},
	{0x29, "ADD", ADD, Always, regRel},
	{0x2A, "SUB", SUB, Always, regAbs},
	{0x2B, "SUB", SUB, Always, regRel},
	{0x2C, "DEC", DEC, Always, rel},
	{0x2D, "MOV", MOV, Always, regIndex},
	{0x2E, "MOV", MOV, Always, indexReg},
	{0x2F, "MOV", MOV, Always, relByte},
	{0x30, "AND", AND, Always, regReg},
	{0x31, "AND", AND, Always, regWord},
	{0x32, "OR", OR, Always, regReg},
	{0x33, "OR", OR, Always, regWord},
	{0x34, "XOR", XOR, Always, regReg},
	{0x35, "XOR", XOR, Always, regWord},
	{0x36, "NOT", NOT, Always, reg},
	{0x37, "SHL", SHL, Always, regCount},
	{0x38, "SHR", SHR, Always, regCount},
	{0x39, "TEST", TEST, Always, regReg},
	{0x3A, "TEST", TEST, Always, regWord},
	{0x3B, "NEG", NEG, Always, reg},
	{0x3C, "LEA", LEA, Always, regIndex},
	{0x40, "CMP", CMP, Always, regReg},
	{0x41, "CMP", CMP, Always, regWord},
	{0x42, "CMP", CMP, Always, regAbs},
	{0x43, "CMP", CMP, Always, regRel},
	{0x44, "SETE", SET, Equal, reg},
	{0x45, "SETNE", SET, NotEqual, reg},
	{0x46, "SETL", SET, Less, reg},
	{0x47, "SETG", SET, Greater, reg},
	{0x48, "SETLE", SET, LessEqual, reg},
	{0x49, "SETGE", SET, GreaterEqual, reg},
	{0x50, "JMP", JMP, Always, target},
	{0x51, "JE", JMP, Equal, target},
	{0x52, "JNE", JMP, NotEqual, target},
	{0x53, "JL", JMP, Less, target},
	{0x54, "JG", JMP, Greater, target},
	{0x55, "JLE", JMP, LessEqual, target},
	{0x56, "JGE", JMP, GreaterEqual, target},
	{0x57, "LOOP", LOOP, Always, target},
	{0x60, "PUSH", PUSH, Always, reg},
	{0x61, "POP", POP, Always, reg},
	{0x70, "CALL", CALL, Always, target},
	{0x71, "RET", RET, Always, bare},
	{0x90, "SYSCALL", SYSCALL, Always, service},
}

// The register codes.
const (
	AX = iota
	BX
	CX
	DX
	SI
	DI
	SP
	BP
	HP
	NumRegisters
)

// RegisterNames and ByteRegisterNames are indexed by register code.
var (
	RegisterNames     = []string{"AX", "BX", "CX", "DX", "SI", "DI", "SP", "BP", "HP"}
	ByteRegisterNames = []string{"AL", "BL", "CL", "DL", "SIL", "DIL"}
)

// The syscall numbers.
const (
	SysExit = iota
	SysPrintChar
	SysPrintString
	SysPrintInt
	SysReadChar
	SysReadInt
	SysReadString
	SysAtoi
	SysSbrk
	SysScreen
	SysSetColor
	SysDrawPixel
	SysDrawLine
	SysDrawRect
	SysDrawCircle
	SysClearScreen
	SysDrawText
	SysPaintDisplay
	SysSleep
	SysReadFile
	SysMalloc
	SysFree
)

// SyscallNames is indexed by syscall number.
var SyscallNames = []string{
	"EXIT", "PRINT_CHAR", "PRINT_STRING", "PRINT_INT", "READ_CHAR", "READ_INT", "READ_STRING", "ATOI", "SBRK",
	"SCREEN", "SET_COLOR", "DRAW_PIXEL", "DRAW_LINE", "DRAW_RECT", "DRAW_CIRCLE", "CLEAR_SCREEN", "DRAW_TEXT",
	"PAINT_DISPLAY", "SLEEP", "READ_FILE", "MALLOC", "FREE",
}
