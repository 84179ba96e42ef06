package wasm

import "math"

// slotAddress follows the stack pointer, and adds a constant to it by way of 64 bits.
var slotAddress = []opcode{i64ExtendI32, i64Const, i64Add, i32WrapI64}

// foldSlots moves a stack slot's distance from the stack pointer into the offset
// of the access. An offset traps where the sum would wrap, but no stack reaches 4 GiB.
func foldSlots(code []instruction) []instruction {
	out := make([]instruction, 0, len(code))
	for i := 0; i < len(code); i++ {
		out = append(out, code[i])
		if !code[i].is(localGet, localSP) || !startsWithOps(code[i+1:], slotAddress...) {
			continue
		}
		distance, access := code[i+2].arg, accessThrough(code[i+1+len(slotAddress):])
		if access != nil && distance >= 0 && distance <= math.MaxUint32-access.arg {
			access.arg += distance
			i += len(slotAddress)
		}
	}
	return out
}

// accessThrough returns the load or store whose address is the value that is on
// top of the operand stack before code, or nil if anything else might take that value.
func accessThrough(code []instruction) *instruction {
	above := 0
	for i := range code {
		form := code[i].op.form()
		switch {
		case form.layout == alignAndOffset && form.pops == above+1:
			return &code[i]
		case !form.simple || form.pops > above:
			return nil
		}
		above += form.pushes - form.pops
	}
	return nil
}
