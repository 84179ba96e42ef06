package engine

// Bit returns 1 for true and 0 for false.
func Bit(set bool) uint8 {
	if set {
		return 1
	}
	return 0
}

// CaseIn returns table[at], or 0 beyond its end. It numbers the targets of a
// computed jump, since Go only makes a jump table from dense cases.
func CaseIn(table []uint8, at uint64) uint8 {
	if at < uint64(len(table)) {
		return table[at]
	}
	return 0
}

// Case is [CaseIn] for a table in a string.
func Case(table string, at uint64) uint8 { return CaseIn([]byte(table), at) }

// Within reports whether cells at an offset lie in a region of the given size.
func Within(offset, cells, size uint64) bool { return cells <= size && offset <= size-cells }

// Pick returns yes if cond holds, and else no.
func Pick[T bool | uint8 | uint16 | uint32 | uint64 | int8 | int16 | int32 | int64](cond bool, yes, no T) T {
	if cond {
		return yes
	}
	return no
}
