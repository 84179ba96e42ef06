// Package ir is the intermediate representation that every machine is lifted into.
//
// A [Program] is functions of basic blocks of typed values in SSA form. It names
// no machine: registers, memory and runtime calls come as data, in a [Machine].
// Integers have no sign; the operations that need one say so. All arithmetic wraps.
//
// Pure operations may be merged, dropped and put off. [Value.Speculable] says which may be computed early:
//
//	const                       Imm
//	param                       the incoming Reg, or a routine's entry number
//	phi      a, b, ...          one argument for each predecessor
//	copy     a                  a replaced value, until the next Tidy
//	add sub mul and or xor      a, b; the last three also on bool
//	divu divs remu rems         a, b; only after a guard that b is not 0
//	shl shr                     a, b; b is a constant below the width
//	zext sext trunc             a, converted to the value's type
//	eq ne ltu leu lts les       a, b, compared unsigned or signed
//	not      a                  on bool
//	select   c, a, b            a if c, else b
//	valid    a, n [, base]      one region of Zone holds the n cells at a, and they
//	                            keep clear of the frame at base as Class says
//
// Effects keep their order within a block. Memory is touched only by those marked:
//
//	get                         Reg's home in the machine
//	set      a                  likewise
//	load     a                  reads memory at a + Imm, a 64-bit sum, unchecked
//	store    a, v               writes memory at a + Imm, unchecked
//	repeat   a, n               fills n cells of memory with the first Imm of them
//	move     dst, src, n        copies n cells of memory
//	host     args...            a runtime method; its HostFunc says what memory it uses
//	call     state, args...     Callee; if that leaves, writes state and leaves too
//	resume   state, to, ret     writes state and runs the engine until control is at ret
//	result   call               result number Imm of a host or a call
//	guard    c, state [, to]    unless c, writes state and leaves
//
// A state is what must be written back for the interpreter to go on. It costs
// nothing until a function leaves, and belongs to the effect that follows it:
//
//	state    values...          one for each of Regs
//	defer    state, a, v        the state, and a store at a + Imm that was put off
//
// Leaving without a target hands the instruction at PC to the interpreter. With
// a target, that instruction is done and the engine goes on at the target.
//
// A lean program has no way back to the interpreter. Its states are empty, and a guard or an exit has an [Ending].
// An access, a division or a host call that is Checked is its own guard. One more operation has no arguments:
//
//	address                     Imm, a label's address, which is not folded until objects have been found
//
// Each block ends in one terminator:
//
//	jump                        to the successor
//	if       c                  to the first successor if c, else the second
//	switch   a                  to the successor of a's index in Cases, else the last
//	return   values...          one for each of the function's Results
//	exit     state [, to]       writes state and leaves
package ir
