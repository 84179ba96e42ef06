package lean

import "encoding/binary"

// A Stack keeps the marks of the stack true, for a machine with addresses of type A.
type Stack[A uint16 | uint64] struct{ marks Marks }

// Marks implements [Machine].
func (s *Stack[A]) Marks() *Marks { return &s.marks }

const tooDeep = "stack overflow: the stack outgrows its room, and would overwrite the program; if this is recursion, check its base case"

// An overflow is the panic of a stack that has no room for depth bytes below sp.
type overflow struct{ sp, depth uint64 }

// retry finds the push that does not fit.
func (o overflow) retry(m Machine, layout *Layout) {
	core := m.Shared()
	for _, push := range layout.Pushes[core.PC] {
		if o.sp < layout.Stack.Start+push.Depth {
			core.PC, o.depth = push.At, push.Depth
			break
		}
	}
	m.Retry(Access{Addr: o.sp - o.depth, Store: true})
}

// deepen drops the bytes down to an address, which frames now cover.
func (k *Marks) deepen(low uint64) {
	for ; k.floor > low; k.floor-- {
		k.bytes[k.floor-1] = dropped
	}
}

//go:noinline
func (k *Marks) reach(sp, depth uint64) {
	if sp < k.layout.Stack.Start+depth {
		panic(overflow{sp, depth})
	}
	k.deepen(sp - depth)
}

// Cover makes room for size bytes of frames below sp, or for as many as fit.
func (k *Marks) Cover(sp, size uint64) {
	if sp < k.layout.Stack.Start+size && sp != k.layout.Stack.End {
		panic(Dropped("what has been put on the stack leaves too little room for a call"))
	}
	k.deepen(sp - min(size, sp-k.layout.Stack.Start))
}

// Hold makes ordinary memory of some bytes of the stack.
func (k *Marks) Hold(start, end uint64) {
	k.deepen(start)
	fill(k.bytes[start:end], 0)
}

// Unwind drops all the stack below an address.
func (k *Marks) Unwind(top uint64) { fill(k.bytes[k.floor:top], dropped) }

// Need makes room for size bytes of frames below sp.
func (s *Stack[A]) Need(sp, size A) {
	if uint64(sp) < s.marks.floor+uint64(size) {
		s.marks.reach(uint64(sp), uint64(size))
	}
}

// Claim lets pointers reach the bytes from start up to end, which are not yet written.
func (s *Stack[A]) Claim(start, end A) {
	if k := &s.marks; uint64(start) < k.floor || start > end {
		if uint64(start) < k.layout.Stack.Start || start > end {
			panic(Dropped(tooDeep))
		}
		k.deepen(uint64(start))
	}
	fill(s.marks.bytes[start:end], NoLoad)
}

// Drop puts some bytes out of reach again.
func (s *Stack[A]) Drop(start, end A) { fill(s.marks.bytes[start:end], dropped) }

// Lend checks that some bytes are on the stack and written, before a callee takes them as a value.
func (s *Stack[A]) Lend(start, end A) {
	k := &s.marks
	_, written := k.Allows(uint64(start), uint64(end-start), false)
	if !written || start > end || uint64(start) < k.floor || uint64(end) > k.layout.Stack.End {
		panic(Dropped("it calls a function whose arguments are not all on the stack"))
	}
}

// MoveSP claims what a move of the stack pointer pushes, and drops what it pops, as far as that is below top.
func (s *Stack[A]) MoveSP(from, to, top A) {
	k := &s.marks
	switch {
	case uint64(to) > k.layout.Stack.End:
		panic(Dropped("it moves the stack pointer off the stack"))
	case to < min(from, top):
		if uint64(to) < k.floor {
			k.reach(uint64(from), uint64(from-to))
		}
		fill(k.bytes[to:min(from, top)], NoLoad)
	case from < min(to, top):
		fill(k.bytes[from:min(to, top)], dropped)
	}
}

func fill(bytes []byte, mark byte) {
	const word = 8
	for ; len(bytes) >= word; bytes = bytes[word:] {
		binary.LittleEndian.PutUint64(bytes, uint64(mark)*0x0101010101010101)
	}
	for i := range bytes {
		bytes[i] = mark
	}
}
