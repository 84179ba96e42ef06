package sanitize

import (
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/machine"
)

// A shade is what is known about the value in a register or in memory.
type shade struct {
	// unset has the bits that were never given a value, and source says where they came from.
	unset  uint64
	source *source
	// block is the heap block that the value points into, or was worked out from a pointer into.
	block *block
	// object is what else it was made from, if that is known.
	object *object
	role   role
}

func (v *shade) points() bool {
	return v.block != nil || v.object != nil || v.role != plain && v.role < contents
}

// A role is what a value is for.
type role uint8

const (
	plain role = iota
	// returnAddress is one that a call has pushed, or that has been worked out from one.
	returnAddress
	// framePointer is a copy of SP, and stackAddress is worked out from one.
	framePointer
	stackAddress
	// distance is the difference of two pointers. Added to one, it may lead to another block.
	distance
	// contents is what a variable of words started with, and text what one of bytes did.
	contents
	text
	// twoCharacters is a word that was loaded from a string.
	twoCharacters
	// noResult is what a function of C-- has left in place of a result.
	noResult
)

// A source is a load of memory that was never written.
type source struct {
	load, addr uint64
	// block is nil on the stack.
	block *block
	// stale is set if it had been written for an earlier use.
	stale bool
}

// A cell is the shade of one byte. The block and the role of a word are with its first.
type cell struct {
	source *source
	block  *block
	object *object
	// kept is set on a register that a function has pushed as it found it.
	kept bool
	// writer is the instruction that wrote it last, if written is set.
	writer  uint32
	written bool
	unset   uint8
	role    role
}

const pageCells = 256

type page [pageCells]cell

// cellAt returns nil outside the memory that is followed, all of which counts as set.
func (s *sanitizer) cellAt(addr uint64) *cell {
	if addr < s.Traits.Stack.Start || addr >= s.Traits.Stack.End {
		return nil
	}
	offset := addr - s.Traits.Stack.Start
	p := s.pages[offset/pageCells]
	if p == nil {
		p = new(page)
		s.pages[offset/pageCells] = p
	}
	return &p[offset%pageCells]
}

// forget marks memory as holding no value.
func (s *sanitizer) forget(start, end uint64) {
	for addr := max(start, s.Traits.Stack.Start); addr < min(end, s.Traits.Stack.End); addr++ {
		c := s.cellAt(addr)
		c.unset = 0xFF
		c.source, c.block, c.object, c.role = nil, nil, nil, plain
	}
}

// shift returns where a byte of an access lies in its value.
func (s *sanitizer) shift(i, size uint64) uint64 {
	if s.Traits.BigEndian {
		return 8 * (size - 1 - i)
	}
	return 8 * i
}

// read returns an operand's shade, after it has checked any access.
func (s *sanitizer) read(o *machine.Operand) shade {
	switch o.Place {
	case machine.InRegister:
		if o.Register == s.Traits.SP {
			return shade{role: framePointer, object: &s.current().frame}
		}
		return s.registers[o.Register]
	case machine.InMemory:
		s.access(o, false)
		v := s.load(o.Value, uint64(o.Size))
		if v == (shade{}) && s.loadsTwoCharacters(o) {
			return shade{role: twoCharacters}
		}
		if v == (shade{}) {
			return s.initial(o)
		}
		return v
	case machine.Constant:
		return shade{object: s.named(o)}
	}
	return shade{}
}

func (s *sanitizer) load(addr, size uint64) (v shade) {
	for i := range size {
		c := s.cellAt(addr + i)
		if c == nil {
			break
		}
		if i == 0 && size == s.Traits.WordCells {
			v.block, v.object, v.role = c.block, c.object, c.role
		}
		// What lies below SP keeps its value until the stack grows again. To count on that is only a doubt.
		if c.unset == 0 || c.written && c.source == nil && addr < s.sp && addr >= s.top {
			continue
		}
		v.unset |= uint64(c.unset) << s.shift(i, size)
		if v.source == nil {
			v.source = c.source
		}
		if v.source == nil {
			v.source = &source{load: s.in.Address, addr: addr + i, block: s.liveBlockAt(addr + i), stale: c.written}
		}
	}
	return v
}

// write gives an operand a shade, after it has checked any access.
func (s *sanitizer) write(o *machine.Operand, v shade) {
	switch o.Place {
	case machine.InRegister:
		s.setRegister(o.Register, v)
	case machine.InMemory:
		s.access(o, true)
		s.store(o.Value, uint64(o.Size), v)
	}
}

func (s *sanitizer) setRegister(index int8, v shade) {
	s.registers[index] = v
	s.writers[index] = s.in.Address
	s.clobbered[index] = nil
}

func (s *sanitizer) store(addr, size uint64, v shade) {
	for i := range size {
		c := s.cellAt(addr + i)
		if c == nil {
			return
		}
		*c = cell{source: v.source, writer: uint32(s.in.Address), written: true, unset: uint8(v.unset >> s.shift(i, size))}
		if i == 0 && size == s.Traits.WordCells {
			c.block, c.object, c.role = v.block, v.object, v.role
		}
	}
}

// access checks an address that is about to be used.
func (s *sanitizer) access(o *machine.Operand, writes bool) {
	var via *block
	lost := false
	for _, index := range [...]int8{o.Register, o.Index} {
		if index == machine.NoRegister || index == s.Traits.SP {
			continue
		}
		s.needPointer(index, o.Value, o.Offset)
		if b := s.registers[index].block; b != nil {
			via = b
		}
		lost = lost || s.registers[index].role == distance
	}
	if lost {
		via = nil
	}
	if s.owners != nil {
		s.checkHeap(o.Value, uint64(o.Size), via, writes)
	}
	s.doubtOperand(o, writes)
}

// needPointer checks a register that an address is made from.
func (s *sanitizer) needPointer(index int8, addr uint64, offset int32) {
	v := &s.registers[index]
	if v.unset != 0 {
		s.reportUnset(v.source, "is used as an address")
	}
	if s.clobbered[index] != nil && (index == s.Traits.FramePointer || offset < 0 || addr < s.sp && addr >= s.Traits.Stack.Start) {
		s.reportClobbered(index)
	}
	s.usedDeliberately(v)
}

func (s *sanitizer) reportUnset(from *source, use string) {
	place, advice := "the stack slot at "+s.Address(from.addr), "a stack slot holds whatever was left there: store to it before you read it"
	var causes []cause
	if b := from.block; b != nil {
		place = fmt.Sprintf("byte %d of a heap block", from.addr-b.start)
		advice = "MALLOC does not clear a block: store to it before you read it"
		causes = append(causes, cause{at: b.allocated, what: "the block was allocated here"})
	}
	if name := s.Guest.Notes.Names[from.load]; name != "" && s.Guest.Compiled != nil {
		place, advice = name, "a local starts with whatever was left on the stack: give it a value first"
	}
	unwritten := ", which nothing had written"
	if from.stale {
		unwritten = ", which held only what an earlier use had left"
	}
	causes = append([]cause{{at: from.load, what: "it was read here from " + place + unwritten}}, causes...)
	s.report("a value that was never set "+use, advice, causes...)
}
