package ir

// Notes hold what a source says beyond its bytes, for generated code to read as the source does.
type Notes struct {
	// Heading is the comment that the file opens with.
	Heading []string
	// Comments is sorted by address.
	Comments []Comment
	// Numbers holds the values that are written as numbers, and so may be no address. It is nil without a source.
	Numbers map[uint64]bool
	// Characters has the values that are written in single quotes. Each is true if it is never written in digits too.
	Characters map[uint64]bool
	// Names holds the name of the variable that an instruction uses, by its address, where a compiler knows it.
	Names map[uint64]string
	// Locals holds the variables in each function's frame, by the function's address, where a compiler knows them.
	Locals map[uint64][]Local
	// Widths holds the size of the elements that each line of data declares, by its address.
	Widths map[uint64]uint64
}

// A Local is a variable on the stack, at some offsets from the stack pointer that its function starts with.
type Local struct {
	Name string
	Extent
}

// A Comment is what an author wrote about the instruction or the data at an address.
type Comment struct {
	Addr   uint64
	Above  []string
	Beside string
	// Subject is the instruction's first operand, in lower case, or the variable that a statement assigns.
	Subject string
}
