package blackbox4

// An Op is an opcode.
type Op uint8

// The opcodes.
const (
	MOV            Op = 0x01
	ADD            Op = 0x02
	SUB            Op = 0x03
	MUL            Op = 0x04
	DIV            Op = 0x05
	MOD            Op = 0x06
	INC            Op = 0x07
	DEC            Op = 0x08
	AND            Op = 0x09
	OR             Op = 0x0A
	XOR            Op = 0x0B
	NOT            Op = 0x0C
	SHL            Op = 0x0D
	SHR            Op = 0x0E
	CMP            Op = 0x11
	PUSH           Op = 0x12
	POP            Op = 0x14
	JMP            Op = 0x15
	JE             Op = 0x17
	JNE            Op = 0x18
	JL             Op = 0x19
	JGE            Op = 0x1A
	JB             Op = 0x1B
	JAE            Op = 0x1C
	CALL           Op = 0x1D
	RET            Op = 0x1E
	HLT            Op = 0x1F
	LOADREF        Op = 0x24
	STOREREF       Op = 0x25
	LOADSTR        Op = 0x26
	ALLOC          Op = 0x27
	GROW           Op = 0x28
	RESIZE         Op = 0x29
	FREE           Op = 0x2A
	WRITE          Op = 0x30
	PRINT          Op = 0x31
	NEWLINE        Op = 0x32
	PRINTREG       Op = 0x33
	EPRINTREG      Op = 0x34
	PRINTSTR       Op = 0x35
	EPRINTSTR      Op = 0x36
	PRINTCHAR      Op = 0x37
	EPRINTCHAR     Op = 0x38
	READ           Op = 0x39
	READSTR        Op = 0x3A
	READCHAR       Op = 0x3B
	FOPEN          Op = 0x40
	FCLOSE         Op = 0x41
	FREAD          Op = 0x42
	FWRITE         Op = 0x43
	FSEEK          Op = 0x45
	EXEC           Op = 0x50
	SLEEP          Op = 0x51
	RAND           Op = 0x53
	GETKEY         Op = 0x54
	CLRSCR         Op = 0x55
	GETARG         Op = 0x56
	GETARGC        Op = 0x57
	GETENV         Op = 0x58
	SYSCALL        Op = 0x60
	SYSRET         Op = 0x61
	DROPPRIV       Op = 0x62
	REGSYSCALL     Op = 0x63
	SETPERM        Op = 0x64
	GETMODE        Op = 0x65
	REGFAULT       Op = 0x66
	FAULTRET       Op = 0x67
	GETFAULT       Op = 0x68
	DUMPREGS       Op = 0xF0
	PRINTSTACKSIZE Op = 0xF1
	BREAK          Op = 0xFD
	NOP            Op = 0xFE
)

// A Field is a part of an instruction after its opcode. It is written as one letter in a [Form].
type Field byte

// The fields.
const (
	Reg         Field = 'r'
	U8          Field = 'b'
	U32         Field = 'n'
	I64         Field = 'q'
	Descriptor  Field = 'f'
	Address     Field = 'a'
	Text        Field = 't'
	Source      Field = 's'
	Destination Field = 'd'
)

// A Kind is the byte that starts a source or a destination.
type Kind uint8

// The kinds. Any other field has the kind Register or Number.
const (
	Register Kind = iota
	Number
	WideNumber
	Global
	GlobalIndex
	Local
	String
	Heap
	HeapAt
	LocalAt
)

// A Form is one instruction of the machine.
type Form struct {
	Op         Op
	Mnemonic   string
	Fields     string
	Privileged bool
}

// Forms is the instruction table. It drives the assembler, the decoder and the disassembler.
var Forms = []Form{
	{Op: MOV, Mnemonic: "MOV", Fields: "ds"},
	{Op: ADD, Mnemonic: "ADD", Fields: "ds"},
	{Op: SUB, Mnemonic: "SUB", Fields: "ds"},
	{Op: MUL, Mnemonic: "MUL", Fields: "ds"},
	{Op: DIV, Mnemonic: "DIV", Fields: "ds"},
	{Op: MOD, Mnemonic: "MOD", Fields: "ds"},
	{Op: INC, Mnemonic: "INC", Fields: "d"},
	{Op: DEC, Mnemonic: "DEC", Fields: "d"},
	{Op: AND, Mnemonic: "AND", Fields: "ds"},
	{Op: OR, Mnemonic: "OR", Fields: "ds"},
	{Op: XOR, Mnemonic: "XOR", Fields: "ds"},
	{Op: NOT, Mnemonic: "NOT", Fields: "d"},
	{Op: SHL, Mnemonic: "SHL", Fields: "rs"},
	{Op: SHR, Mnemonic: "SHR", Fields: "rs"},
	{Op: CMP, Mnemonic: "CMP", Fields: "ds"},
	{Op: PUSH, Mnemonic: "PUSH", Fields: "s"},
	{Op: POP, Mnemonic: "POP", Fields: "r"},
	{Op: JMP, Mnemonic: "JMP", Fields: "s"},
	{Op: JE, Mnemonic: "JE", Fields: "a"},
	{Op: JNE, Mnemonic: "JNE", Fields: "a"},
	{Op: JL, Mnemonic: "JL", Fields: "a"},
	{Op: JGE, Mnemonic: "JGE", Fields: "a"},
	{Op: JB, Mnemonic: "JB", Fields: "a"},
	{Op: JAE, Mnemonic: "JAE", Fields: "a"},
	{Op: CALL, Mnemonic: "CALL", Fields: "an"},
	{Op: RET, Mnemonic: "RET"},
	{Op: HLT, Mnemonic: "HLT", Fields: "b"},
	{Op: LOADREF, Mnemonic: "LOADREF", Fields: "rr"},
	{Op: STOREREF, Mnemonic: "STOREREF", Fields: "rr"},
	{Op: LOADSTR, Mnemonic: "LOADSTR", Fields: "rn"},
	{Op: ALLOC, Mnemonic: "ALLOC", Fields: "n", Privileged: true},
	{Op: GROW, Mnemonic: "GROW", Fields: "n", Privileged: true},
	{Op: RESIZE, Mnemonic: "RESIZE", Fields: "n", Privileged: true},
	{Op: FREE, Mnemonic: "FREE", Fields: "n", Privileged: true},
	{Op: WRITE, Mnemonic: "WRITE", Fields: "bt"},
	{Op: PRINT, Mnemonic: "PRINT", Fields: "b"},
	{Op: NEWLINE, Mnemonic: "NEWLINE"},
	{Op: PRINTREG, Mnemonic: "PRINTREG", Fields: "r"},
	{Op: EPRINTREG, Mnemonic: "EPRINTREG", Fields: "r"},
	{Op: PRINTSTR, Mnemonic: "PRINTSTR", Fields: "r"},
	{Op: EPRINTSTR, Mnemonic: "EPRINTSTR", Fields: "r"},
	{Op: PRINTCHAR, Mnemonic: "PRINTCHAR", Fields: "r"},
	{Op: EPRINTCHAR, Mnemonic: "EPRINTCHAR", Fields: "r"},
	{Op: READ, Mnemonic: "READ", Fields: "r"},
	{Op: READSTR, Mnemonic: "READSTR", Fields: "r"},
	{Op: READCHAR, Mnemonic: "READCHAR", Fields: "r"},
	{Op: FOPEN, Mnemonic: "FOPEN", Fields: "bft", Privileged: true},
	{Op: FCLOSE, Mnemonic: "FCLOSE", Fields: "f", Privileged: true},
	{Op: FREAD, Mnemonic: "FREAD", Fields: "fr"},
	{Op: FWRITE, Mnemonic: "FWRITE", Fields: "fs"},
	{Op: FSEEK, Mnemonic: "FSEEK", Fields: "fs"},
	{Op: EXEC, Mnemonic: "EXEC", Fields: "rt", Privileged: true},
	{Op: SLEEP, Mnemonic: "SLEEP", Fields: "s"},
	{Op: RAND, Mnemonic: "RAND", Fields: "rqq"},
	{Op: GETKEY, Mnemonic: "GETKEY", Fields: "r"},
	{Op: CLRSCR, Mnemonic: "CLRSCR"},
	{Op: GETARG, Mnemonic: "GETARG", Fields: "rn"},
	{Op: GETARGC, Mnemonic: "GETARGC", Fields: "r"},
	{Op: GETENV, Mnemonic: "GETENV", Fields: "rt"},
	{Op: SYSCALL, Mnemonic: "SYSCALL", Fields: "b"},
	{Op: SYSRET, Mnemonic: "SYSRET", Privileged: true},
	{Op: DROPPRIV, Mnemonic: "DROPPRIV", Privileged: true},
	{Op: REGSYSCALL, Mnemonic: "REGSYSCALL", Fields: "ba", Privileged: true},
	{Op: SETPERM, Mnemonic: "SETPERM", Fields: "nnbbbb", Privileged: true},
	{Op: GETMODE, Mnemonic: "GETMODE", Fields: "r"},
	{Op: REGFAULT, Mnemonic: "REGFAULT", Fields: "ba", Privileged: true},
	{Op: FAULTRET, Mnemonic: "FAULTRET", Privileged: true},
	{Op: GETFAULT, Mnemonic: "GETFAULT", Fields: "r"},
	{Op: DUMPREGS, Mnemonic: "DUMPREGS"},
	{Op: PRINTSTACKSIZE, Mnemonic: "PRINT_STACKSIZE"},
	{Op: BREAK, Mnemonic: "BREAK"},
	{Op: NOP, Mnemonic: "NOP"},
}

var formOf = func() (byOpcode [256]*Form) {
	for i := range Forms {
		byOpcode[Forms[i].Op] = &Forms[i]
	}
	return byOpcode
}()

// NumRegisters counts the registers, and the descriptors too.
const NumRegisters = 99
