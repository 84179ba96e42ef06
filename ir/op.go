package ir

// A Type is a value's type.
type Type uint8

// The types. Snapshot is that of a state.
const (
	Void Type = iota
	Bool
	U8
	U16
	U32
	U64
	Snapshot
)

var typeTable = [...]struct {
	name string
	bits uint64
}{{"void", 0}, {"bool", 1}, {"u8", 8}, {"u16", 16}, {"u32", 32}, {"u64", 64}, {"state", 0}}

func (t Type) String() string { return typeTable[t].name }

// Bits returns the type's width.
func (t Type) Bits() uint64 { return typeTable[t].bits }

// Mask returns the type's largest unsigned value.
func (t Type) Mask() uint64 { return ^uint64(0) >> (64 - t.Bits()) }

// Signed reads n as a two's complement number of the type's width.
func (t Type) Signed(n uint64) int64 { return int64(n<<(64-t.Bits())) >> (64 - t.Bits()) }

// An Op is an operation. The package comment defines them all.
type Op uint8

// The operations.
const (
	Const Op = iota
	Param
	Phi
	Copy
	Add
	Sub
	Mul
	And
	Or
	Xor
	DivU
	DivS
	RemU
	RemS
	Shl
	Shr
	Zext
	Sext
	Trunc
	Eq
	Ne
	LtU
	LeU
	LtS
	LeS
	Not
	Select
	Valid
	Get
	Set
	Load
	Store
	Repeat
	Move
	Host
	Call
	Resume
	Result
	Guard
	State
	Defer
	Jump
	If
	Switch
	Return
	Exit
	Address
)

type trait uint8

const (
	pure trait = 1 << iota
	binary
	commutes
	compares
	required // must run even if its result is unused
	terminates
	leaves // has a state among its arguments

	arithmetic = pure | binary
	comparison = pure | binary | compares
	variadic   = -1
)

var opTable = [...]struct {
	name   string
	args   int
	traits trait
}{
	Const:   {"const", 0, 0},
	Param:   {"param", 0, 0},
	Phi:     {"phi", variadic, 0},
	Copy:    {"copy", 1, 0},
	Add:     {"add", 2, arithmetic | commutes},
	Sub:     {"sub", 2, arithmetic},
	Mul:     {"mul", 2, arithmetic | commutes},
	And:     {"and", 2, arithmetic | commutes},
	Or:      {"or", 2, arithmetic | commutes},
	Xor:     {"xor", 2, arithmetic | commutes},
	DivU:    {"divu", 2, arithmetic},
	DivS:    {"divs", 2, arithmetic},
	RemU:    {"remu", 2, arithmetic},
	RemS:    {"rems", 2, arithmetic},
	Shl:     {"shl", 2, arithmetic},
	Shr:     {"shr", 2, arithmetic},
	Zext:    {"zext", 1, pure},
	Sext:    {"sext", 1, pure},
	Trunc:   {"trunc", 1, pure},
	Eq:      {"eq", 2, comparison | commutes},
	Ne:      {"ne", 2, comparison | commutes},
	LtU:     {"ltu", 2, comparison},
	LeU:     {"leu", 2, comparison},
	LtS:     {"lts", 2, comparison},
	LeS:     {"les", 2, comparison},
	Not:     {"not", 1, pure},
	Select:  {"select", 3, pure},
	Valid:   {"valid", variadic, pure},
	Get:     {"get", 0, 0},
	Set:     {"set", 1, required},
	Load:    {"load", 1, 0},
	Store:   {"store", 2, required},
	Repeat:  {"repeat", 2, required},
	Move:    {"move", 3, required},
	Host:    {"host", variadic, required},
	Call:    {"call", variadic, required | leaves},
	Resume:  {"resume", 3, required | leaves},
	Result:  {"result", 1, 0},
	Guard:   {"guard", variadic, required | leaves},
	State:   {"state", variadic, 0},
	Defer:   {"defer", 3, 0},
	Jump:    {"jump", 0, required | terminates},
	If:      {"if", 1, required | terminates},
	Switch:  {"switch", 1, required | terminates},
	Return:  {"return", variadic, required | terminates},
	Exit:    {"exit", variadic, required | terminates | leaves},
	Address: {"address", 0, 0},
}

func (op Op) String() string { return opTable[op].name }

func (op Op) has(t trait) bool { return opTable[op].traits&t != 0 }

// Pure reports whether the result depends only on the arguments.
func (op Op) Pure() bool { return op.has(pure) }

// Binary reports whether op is arithmetic or a comparison on two values of one type.
func (op Op) Binary() bool { return op.has(binary) }

// Commutes reports whether the arguments can be swapped.
func (op Op) Commutes() bool { return op.has(commutes) }

// Compares reports whether op is a comparison.
func (op Op) Compares() bool { return op.has(compares) }

// Divides reports whether op needs a divisor other than 0.
func (op Op) Divides() bool { return op >= DivU && op <= RemS }

// Eval computes a binary operation on constants of type t. Division by zero
// gives 0: a guard keeps it from ever being executed.
func Eval(op Op, t Type, a, b uint64) uint64 {
	if op.Divides() && b == 0 {
		return 0
	}
	if op.Compares() {
		if compare(op, t, a, b) {
			return 1
		}
		return 0
	}
	return calculate(op, t, a, b) & t.Mask()
}

func compare(op Op, t Type, a, b uint64) bool {
	switch op {
	case Eq:
		return a == b
	case Ne:
		return a != b
	case LtU:
		return a < b
	case LeU:
		return a <= b
	case LtS:
		return t.Signed(a) < t.Signed(b)
	}
	return t.Signed(a) <= t.Signed(b)
}

func calculate(op Op, t Type, a, b uint64) uint64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case And:
		return a & b
	case Or:
		return a | b
	case Xor:
		return a ^ b
	case DivU:
		return a / b
	case DivS:
		return uint64(t.Signed(a) / t.Signed(b))
	case RemU:
		return a % b
	case RemS:
		return uint64(t.Signed(a) % t.Signed(b))
	case Shl:
		return a << b
	}
	return a >> b
}
