package wasm

import (
	"encoding/binary"
	"slices"
)

// A label names a block, a loop or an if. The binary format counts enclosing
// blocks instead, which would change whenever a pass moves a branch. Label 0 is the body.
type label int32

// An instruction is an opcode with its immediates.
type instruction struct {
	op opcode
	// label is what the instruction opens, ends or branches to.
	label label
	// arg is the last immediate: an index, a constant, a block's type or a memory offset.
	arg int64
	// first is the one before it, if there are two: an alignment or an index.
	first int64
	// table holds the targets of a br_table, with the default last.
	table []label
}

func plain(op opcode) instruction           { return instruction{op: op} }
func with(op opcode, arg int64) instruction { return instruction{op: op, arg: arg} }

func get(local int64) instruction { return with(localGet, local) }

func labelled(op opcode, l label) instruction {
	if op.opens() {
		return instruction{op: op, label: l, arg: typeVoid}
	}
	return instruction{op: op, label: l}
}

func (in instruction) is(op opcode, arg int64) bool { return in.op == op && in.arg == arg }

// startsWith compares opcodes and last immediates.
func startsWith(code []instruction, pattern ...instruction) bool {
	return len(code) >= len(pattern) && slices.EqualFunc(code[:len(pattern)], pattern,
		func(in, want instruction) bool { return in.is(want.op, want.arg) })
}

// startsWithOps compares opcodes alone.
func startsWithOps(code []instruction, ops ...opcode) bool {
	return len(code) >= len(ops) && slices.EqualFunc(code[:len(ops)], ops,
		func(in instruction, op opcode) bool { return in.op == op })
}

// A function is an entry of the code section.
type function struct {
	// verbatim is the start of its encoding: the declarations of locals, or all of it if it has an unknown instruction.
	verbatim []byte
	code     []instruction
}

func newFunction(i32Locals int, code []instruction) *function {
	return &function{append(appendUnsigned([]byte{1}, i32Locals), typeI32), append(code, labelled(end, 0))}
}

// followsGo reports whether f has Go's calling convention, as all but a few assembly routines do.
func (f *function) followsGo() bool { return startsWith(f.code, prologue...) }

func decodeFunction(body []byte) *function {
	r := &reader{data: body}
	for range r.count() {
		r.unsigned()
		r.byte()
	}
	locals := body[:len(body)-len(r.data)]
	code := decodeCode(r)
	if r.err != nil || r.more() {
		return &function{verbatim: body}
	}
	return &function{locals, code}
}

// decodeCode reads instructions, up to the end of the body.
func decodeCode(r *reader) []instruction {
	var code []instruction
	open, last := []label{0}, label(0)
	target := func() label {
		depth := r.unsigned()
		if depth >= uint64(len(open)) {
			r.fail(errMalformed)
			return 0
		}
		return open[len(open)-1-int(depth)]
	}
	for len(open) > 0 && r.err == nil {
		in := plain(opcode(r.byte()))
		if in.op == prefix {
			in.op = prefix<<8 | opcode(min(r.unsigned(), 0xFF))
		}
		switch in.op.form().layout {
		case unknown:
			r.fail(errUnfamiliar)
		case bare:
			if in.op == end {
				in.label, open = open[len(open)-1], open[:len(open)-1]
			}
		case blockType:
			last++
			in.label, in.arg, open = last, r.signed(), append(open, last)
		case oneLabel:
			in.label = target()
		case labelTable:
			for range r.count() + 1 {
				in.table = append(in.table, target())
			}
		case oneIndex:
			in.arg = int64(r.unsigned())
		case twoIndexes, alignAndOffset:
			in.first, in.arg = int64(r.unsigned()), int64(r.unsigned())
		case integer:
			in.arg = r.signed()
		case fourBytes:
			in.arg = littleEndian(r.take(4))
		case eightBytes:
			in.arg = littleEndian(r.take(8))
		}
		code = append(code, in)
	}
	return code
}

func littleEndian(data []byte) int64 {
	var word [8]byte
	copy(word[:], data)
	return int64(binary.LittleEndian.Uint64(word[:]))
}

func (f *function) encode() []byte { return appendCode(slices.Clone(f.verbatim), f.code) }

func appendCode(out []byte, code []instruction) []byte {
	level, levels := 0, map[label]int{}
	for _, in := range code {
		if in.op > 0xFF {
			out = append(out, byte(prefix))
		}
		out = append(out, byte(in.op))
		switch in.op.form().layout {
		case bare:
			if in.op == end {
				level--
			}
		case blockType:
			level++
			levels[in.label] = level
			out = appendSigned(out, in.arg)
		case oneLabel:
			out = appendUnsigned(out, level-levels[in.label])
		case labelTable:
			out = appendUnsigned(out, len(in.table)-1)
			for _, target := range in.table {
				out = appendUnsigned(out, level-levels[target])
			}
		case oneIndex:
			out = appendUnsigned(out, in.arg)
		case twoIndexes, alignAndOffset:
			out = appendUnsigned(appendUnsigned(out, in.first), in.arg)
		case integer:
			out = appendSigned(out, in.arg)
		case fourBytes:
			out = binary.LittleEndian.AppendUint32(out, uint32(in.arg))
		case eightBytes:
			out = binary.LittleEndian.AppendUint64(out, uint64(in.arg))
		}
	}
	return out
}
