package bof

// An Op is what an instruction does, whatever its operands.
type Op uint8

// The operations. The jumps keep their condition in [Form.Cond].
const (
	NOP Op = iota
	ADD
	SUB
	MUL
	DIV
	MOD
	INC
	DEC
	AND
	OR
	SHL
	SHR
	MOV
	CALL
	RET
	JMP
	CMP
	SYSCALL
	PUSH
	POP
	PUSHF
	POPF
	PUSHA
	POPA
	HLT
)

// A Cond is a condition on the flags.
type Cond uint8

// The conditions, all signed.
const (
	Always Cond = iota
	Equal
	NotEqual
	Greater
	GreaterEqual
	Less
	LessEqual
)

// A Kind is a way to write and encode an operand.
type Kind uint8

// The kinds of operand.
const (
	Register Kind = iota + 1 // r1: one byte
	Byte                     // 0 to 255
	Quad                     // eight bytes
	Memory                   // [r1 + 8]: one byte, and in the padded layout a displacement at the instruction's end
	Target                   // a tag, then a Quad or a Register
)

// A Form is one opcode.
type Form struct {
	Opcode   byte
	Mnemonic string
	Op       Op
	Cond     Cond
	// Kinds lists the operands, which are encoded in written order.
	Kinds []Kind
}

var (
	oneRegister  = []Kind{Register}
	twoRegisters = []Kind{Register, Register}
	target       = []Kind{Target}
)

// Forms is the instruction table. It drives the assembler, the decoder and the disassembler.
var Forms = []Form{
	{0x00, "nop", NOP, Always, nil},
	{0x01, "add", ADD, Always, twoRegisters},
	{0x02, "sub", SUB, Always, twoRegisters},
	{0x03, "mul", MUL, Always, twoRegisters},
	{0x04, "div", DIV, Always, twoRegisters},
	{0x05, "mod", MOD, Always, twoRegisters},
	{0x06, "inc", INC, Always, oneRegister},
	{0x07, "dec", DEC, Always, oneRegister},
	{0x08, "and", AND, Always, twoRegisters},
	{0x09, "or", OR, Always, twoRegisters},
	{0x0A, "shl", SHL, Always, []Kind{Register, Byte}},
	{0x0B, "shr", SHR, Always, []Kind{Register, Byte}},
	{0x10, "mov", MOV, Always, []Kind{Register, Quad}},
	{0x11, "mov", MOV, Always, twoRegisters},
	{0x12, "mov", MOV, Always, []Kind{Memory, Register}},
	{0x13, "mov", MOV, Always, []Kind{Register, Memory}},
	{0x20, "call", CALL, Always, target},
	{0x21, "ret", RET, Always, nil},
	{0x22, "jmp", JMP, Always, target},
	{0x23, "je", JMP, Equal, target},
	{0x24, "jne", JMP, NotEqual, target},
	{0x25, "jg", JMP, Greater, target},
	{0x26, "jge", JMP, GreaterEqual, target},
	{0x27, "jl", JMP, Less, target},
	{0x28, "jle", JMP, LessEqual, target},
	{0x30, "cmp", CMP, Always, twoRegisters},
	{0x31, "cmp", CMP, Always, []Kind{Register, Quad}},
	{0x32, "syscall", SYSCALL, Always, []Kind{Quad}},
	{0x40, "push", PUSH, Always, oneRegister},
	{0x41, "pop", POP, Always, oneRegister},
	{0x42, "pushf", PUSHF, Always, nil},
	{0x43, "popf", POPF, Always, nil},
	{0x44, "pusha", PUSHA, Always, nil},
	{0x45, "popa", POPA, Always, nil},
	{0xFF, "hlt", HLT, Always, nil},
}

// The register numbers. The general ones are 1 to NumGeneral.
const (
	NumGeneral = 8
	SP         = 9
	PC         = 10
)

// RegisterNames is indexed by register number.
var RegisterNames = []string{1: "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "sp", "pc"}

// The two layouts of a binary, as values of the image's Revision.
const (
	Padded = 1
	Packed = 2
)

// The syscall numbers.
const (
	SysSetFrame = iota + 1
	SysHeapInfo
	SysGrowHeap
	SysPrint
	SysDump
	SysScreenInfo
)

// The bits of the flags word that CMP sets.
const (
	FlagZero = 1 << iota
	FlagLess
	FlagNegative
	FlagOverflow
	CompareFlags = 1<<iota - 1
)
