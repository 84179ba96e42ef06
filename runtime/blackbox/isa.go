package blackbox

// An Op is what an instruction does, whatever its operands.
type Op uint8

// The operations.
const (
	WRITE Op = iota
	NEWLINE
	PRINT
	PRINTREG
	PRINTSTR
	PRINTSTACKSIZE
	LOADSTR
	MOV
	ADD
	SUB
	MUL
	DIV
	INC
	DEC
	CMP
	JMP
	JZ
	JNZ
	PUSH
	POP
	LOAD
	STORE
	ALLOC
	GROW
	RESIZE
	FREE
	FOPEN
	FCLOSE
	FREAD
	FWRITE
	FSEEK
	HALT
)

// A Kind is a way to write and encode an operand.
type Kind uint8

// The kinds of operand. Those before Immediate take one byte, and the rest four, except Text.
const (
	Register   Kind = iota + 1 // R01
	Descriptor                 // F1
	Char                       // 'a'
	Stream                     // 1 or 2
	Mode                       // r, w or a
	Immediate                  // signed
	Count                      // unsigned
	Target                     // a file offset
	StringName                 // $name, an offset into the string table
	Text                       // a length byte and that many bytes
)

// A Form is one opcode.
type Form struct {
	Opcode   byte
	Mnemonic string
	Op       Op
	// Since is the first revision that has the opcode.
	Since int
	// SwappedUntil is the last revision that encodes the second operand first.
	SwappedUntil int
	// Kinds lists the operands in written order.
	Kinds []Kind
}

// Forms is the instruction table. It drives the assembler, the decoder and the disassembler.
var Forms = []Form{
	{0x01, "WRITE", WRITE, 1, 0, []Kind{Stream, Text}},
	{0x02, "NEWLINE", NEWLINE, 1, 0, nil},
	{0x03, "PRINT", PRINT, 1, 0, []Kind{Char}},
	{0x04, "PUSH", PUSH, 1, 0, []Kind{Immediate}},
	{0x05, "POP", POP, 1, 0, []Kind{Register}},
	{0x06, "ADD", ADD, 1, 2, []Kind{Register, Register}},
	{0x07, "SUB", SUB, 1, 2, []Kind{Register, Register}},
	{0x08, "MUL", MUL, 1, 2, []Kind{Register, Register}},
	{0x09, "DIV", DIV, 1, 2, []Kind{Register, Register}},
	{0x0A, "PRINT_REG", PRINTREG, 1, 0, []Kind{Register}},
	{0x0B, "MOV", MOV, 1, 0, []Kind{Register, Immediate}},
	{0x0C, "MOV", MOV, 1, 0, []Kind{Register, Register}},
	{0x0D, "JMP", JMP, 1, 0, []Kind{Target}},
	{0x0E, "JZ", JZ, 1, 0, []Kind{Register, Target}},
	{0x0F, "JNZ", JNZ, 1, 0, []Kind{Register, Target}},
	{0x10, "INC", INC, 1, 0, []Kind{Register}},
	{0x11, "DEC", DEC, 1, 0, []Kind{Register}},
	{0x12, "PUSH", PUSH, 1, 0, []Kind{Register}},
	{0x13, "CMP", CMP, 1, 0, []Kind{Register, Register}},
	{0x14, "ALLOC", ALLOC, 2, 0, []Kind{Count}},
	{0x15, "LOAD", LOAD, 3, 0, []Kind{Register, Count}},
	{0x16, "STORE", STORE, 3, 0, []Kind{Register, Count}},
	{0x17, "GROW", GROW, 3, 0, []Kind{Count}},
	{0x18, "PRINT_STACKSIZE", PRINTSTACKSIZE, 3, 0, nil},
	{0x19, "RESIZE", RESIZE, 3, 0, []Kind{Count}},
	{0x20, "FREE", FREE, 3, 0, []Kind{Count}},
	{0x21, "FOPEN", FOPEN, 3, 0, []Kind{Mode, Descriptor, Text}},
	{0x22, "FCLOSE", FCLOSE, 3, 0, []Kind{Descriptor}},
	{0x23, "FREAD", FREAD, 3, 0, []Kind{Descriptor, Register}},
	{0x24, "FWRITE", FWRITE, 3, 0, []Kind{Descriptor, Register}},
	{0x25, "FSEEK", FSEEK, 3, 0, []Kind{Descriptor, Register}},
	{0x26, "FSEEK", FSEEK, 3, 0, []Kind{Descriptor, Immediate}},
	{0x27, "FWRITE", FWRITE, 3, 0, []Kind{Descriptor, Immediate}},
	{0x28, "LOADSTR", LOADSTR, 3, 3, []Kind{StringName, Register}},
	{0x29, "PRINT_STR", PRINTSTR, 3, 0, []Kind{Register}},
	{0xFF, "HALT", HALT, 1, 0, nil},
}

// Modes holds FOPEN's mode letters, by their encoding.
const Modes = "rwa"

// NumDescriptors is the number of file descriptors.
const NumDescriptors = 99

const mostRegisters = 99

// NumRegisters returns the number of registers that a revision has.
func NumRegisters(revision int) int {
	if revision == 1 {
		return 33
	}
	return mostRegisters
}

// FlagRegister returns the register that CMP writes.
func FlagRegister(revision int, original bool) int {
	if revision == 1 && !original {
		return 8
	}
	return NumRegisters(revision) - 1
}
