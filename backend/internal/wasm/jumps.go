package wasm

import "slices"

// threadJumps sends each forward jump straight to its block. Go makes every jump
// by setting local 0 and going back to the br_table at the top of the function.
// A backward jump must still go that way, since the block that it wants has ended.
func threadJumps(code []instruction) []instruction {
	d, ok := findDispatch(code)
	if !ok || !d.ownsBlockLocal(code) {
		return code
	}
	ended := map[label]bool{}
	out := make([]instruction, 0, len(code))
	for i := 0; i < len(code); i++ {
		in := code[i]
		if in.op == end {
			ended[in.label] = true
		}
		if d.startsJump(code[i:]) && i > d.at {
			if target := d.target(in.arg); target != d.loop && !ended[target] {
				in, i = labelled(br, target), i+jumpLength-1
			}
		}
		out = append(out, in)
	}
	return out
}

// A dispatch is the loop around a function's basic blocks, and the br_table that picks one.
type dispatch struct {
	loop  label
	at    int
	table []label
}

func findDispatch(code []instruction) (d dispatch, ok bool) {
	at := slices.IndexFunc(code, func(in instruction) bool { return in.op == loop })
	if at < 0 || code[at].arg != typeVoid {
		return d, false
	}
	d.loop = code[at].label
	for at++; code[at].is(block, typeVoid); at++ {
	}
	if !code[at].is(localGet, localBlock) || code[at+1].op != brTable {
		return d, false
	}
	d.at, d.table = at+1, code[at+1].table
	return d, true
}

func (d dispatch) target(number int64) label {
	return d.table[min(uint32(number), uint32(len(d.table)-1))]
}

const jumpLength = 3

func (d dispatch) startsJump(code []instruction) bool {
	return startsWithOps(code, i32Const, localSet, br) && code[1].arg == localBlock && code[2].label == d.loop
}

// ownsBlockLocal reports whether the number that a jump leaves in local 0 is
// read only by that jump's own trip through the br_table, and so need not be left.
func (d dispatch) ownsBlockLocal(code []instruction) bool {
	for i := d.at; i < len(code); i++ {
		switch in := code[i]; {
		case d.startsJump(code[i:]):
			i += jumpLength - 1
		case startsWith(code[i:], with(localSet, localBlock), with(i32Const, 0), get(localBlock)):
			i += 2 // An indirect call uses the local as scratch.
		case in.is(localGet, localBlock), in.op != end && in.label == d.loop, slices.Contains(in.table, d.loop):
			return false
		}
	}
	return true
}
