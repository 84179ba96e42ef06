package wasm

import "slices"

// A direct call in Go's code is lowerSP, the return address as a constant, storeAndEnter, the call, and the prologue again.
var (
	lowerSP = []instruction{
		get(localSP), with(i32Const, 8), plain(i32Sub), with(localTee, localSP), with(globalSet, globalSP),
		get(localSP),
	}
	storeAndEnter = []instruction{{op: i64Store, first: 3}, with(i32Const, 0)}
)

// pushType takes the return address and the stack pointer, and gives the callee's first block.
var pushType = signature{params: []byte{typeI64, typeI32}, results: []byte{typeI32}}

func pushFunction() *function {
	const returnAddress = 0
	return newFunction(0, slices.Concat(lowerSP, []instruction{get(returnAddress)}, storeAndEnter))
}

// outlinePushes leaves the start of each direct call to the function push. That lowers
// only the global stack pointer, which is enough: the call is followed by a new copy of it.
func outlinePushes(code []instruction, push int64) []instruction {
	out := make([]instruction, 0, len(code))
	for i := 0; i < len(code); i++ {
		address := i + len(lowerSP)
		callee := address + 1 + len(storeAndEnter)
		if callee < len(code) && startsWith(code[i:], lowerSP...) && code[address].op == i64Const &&
			startsWith(code[address+1:], storeAndEnter...) && code[callee].op == call && startsWith(code[callee+1:], prologue...) {
			out, i = append(out, code[address], get(localSP), with(call, push)), callee
		}
		out = append(out, code[i])
	}
	return out
}
