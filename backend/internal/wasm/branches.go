package wasm

// tidyBranches makes br_if of an if that holds only a branch, and drops nops
// and the double negations before a branch.
func tidyBranches(code []instruction) []instruction {
	out := make([]instruction, 0, len(code))
	for i := 0; i < len(code); i++ {
		in := code[i]
		if startsWithOps(code[i:], ifThen, br, end) && in.arg == typeVoid && code[i+1].label != in.label {
			in, i = labelled(brIf, code[i+1].label), i+2
		}
		if last := len(out) - 2; (in.op == brIf || in.op == ifThen) && last >= 0 && startsWithOps(out[last:], i32Eqz, i32Eqz) {
			out = out[:last]
		}
		if in.op != nop {
			out = append(out, in)
		}
	}
	return out
}
