package sanitize

import (
	"cmp"
	"fmt"

	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A block is memory from one allocation.
type block struct {
	start, size uint64
	// allocated and freed are the instructions that did so.
	allocated, freed uint64
	live             bool
}

// end is past the padding that makes a block whole words.
func (s *sanitizer) end(b *block) uint64 {
	word := s.Traits.WordCells
	return b.start + max((b.size+word-1)/word*word, word)
}

type heap struct {
	// owners holds the latest block at each address. It is nil until there has been one.
	owners []*block
	// taken holds the memory that the heap's end has been moved over, and the instructions that did so.
	taken []takenSpan
	// top is past all the data, the blocks and what has been taken.
	top uint64
}

type takenSpan struct {
	engine.Span
	by uint64
}

func (s *sanitizer) blockAt(addr uint64) *block {
	if addr >= uint64(len(s.owners)) {
		return nil
	}
	return s.owners[addr]
}

func (s *sanitizer) liveBlockAt(addr uint64) *block {
	if b := s.blockAt(addr); b != nil && b.live {
		return b
	}
	return nil
}

func (s *sanitizer) allocated() {
	in := s.in
	b := &block{start: s.Register(in.To.Register), size: in.X.Value, allocated: in.Address, live: true}
	if s.end(b) > s.Traits.Stack.End {
		s.write(&in.To, shade{}) // It has failed.
		return
	}
	if s.owners == nil {
		s.owners = make([]*block, s.Traits.Stack.End)
	}
	for addr := b.start; addr < s.end(b); addr++ {
		s.owners[addr] = b
	}
	s.forget(b.start, s.end(b))
	s.top = max(s.top, s.end(b))
	s.write(&in.To, shade{block: b})
}

// broke notes that the heap's end has moved. The memory counts as set, as programs rely on its zeros.
func (s *sanitizer) broke() {
	start := s.Register(s.in.X.Register)
	end := (start + s.in.X.Value) & s.mask
	for n := len(s.taken); n > 0 && s.taken[n-1].End > min(start, end); n = len(s.taken) {
		if s.taken[n-1].End = min(start, end); s.taken[n-1].Start >= s.taken[n-1].End {
			s.taken = s.taken[:n-1]
		}
	}
	if end <= start || end > s.sp {
		return
	}
	s.taken = append(s.taken, takenSpan{Span: engine.Span{Start: start, End: end}, by: s.in.Address})
	s.top = max(s.top, end)
	s.registers[s.in.X.Register].object = &object{kind: takenHeap, Span: engine.Span{Start: start, End: end}, defined: s.in.Address}
	for addr := start; addr < end; addr++ {
		*s.cellAt(addr) = cell{}
		if s.owners != nil {
			s.owners[addr] = nil
		}
	}
}

func (s *sanitizer) freeing() {
	addr := s.in.X.Value
	b := s.registers[s.in.X.Register].block
	if b == nil || addr < b.start || addr >= s.end(b) {
		b = s.blockAt(addr)
	}
	switch {
	case b == nil:
	case !b.live:
		s.report("this frees a block that has been freed already", "free each block once, and set the pointer to 0 afterwards", b.history()...)
	case addr != b.start:
		s.report(fmt.Sprintf("this frees an address %s into a block", words.Count(addr-b.start, "byte")),
			"keep the address that MALLOC gave, and free that", b.history()...)
	default:
		b.live = false
		b.freed = s.in.Address
	}
}

func (b *block) history() []cause {
	allocation := cause{at: b.allocated, what: "the block of " + words.Count(b.size, "byte") + " was allocated here"}
	if b.live {
		return []cause{allocation}
	}
	return []cause{{at: b.freed, what: "it was freed here"}, allocation}
}

// checkHeap checks an access by way of a pointer into a block, or of one that is not known to be if via is nil.
func (s *sanitizer) checkHeap(addr, size uint64, via *block, writes bool) {
	// Far from its block and outside the heap, a pointer has more likely been turned into an index.
	const near = 64
	if via != nil && (addr+near < via.start || addr >= s.end(via)+near) && (addr < s.Traits.Data || addr >= s.sp) {
		via = nil
	}
	b := via
	if b == nil {
		if b = s.blockAt(addr); b == nil || b.live || addr >= s.sp-s.Traits.WordCells {
			return
		}
	}
	verb := "reads"
	if writes {
		verb = "writes"
	}
	switch {
	case !b.live:
		s.report("this "+verb+" a block after it was freed", "a block belongs to the heap again after FREE: finish with it first", b.history()...)
	case addr < b.start:
		s.report(fmt.Sprintf("this %s %s before the start of a block", verb, words.Count(b.start-addr, "byte")),
			"check the index, and which way the pointer moves", b.history()...)
	case addr >= b.start+b.size || writes && addr+size > s.end(b):
		// A word may be read for the sake of its first byte.
		s.report(fmt.Sprintf("this %s past the end of a block: at byte %d, where the block has %d", verb, max(addr-b.start, b.size), b.size),
			"MALLOC counts bytes: a word takes two, and a string one more for its NUL", b.history()...)
	}
}

// filled checks the bytes that a service has just written.
func (s *sanitizer) filled(buffer shade) {
	written := s.Stored
	for addr := written.Start; addr < written.End; addr++ {
		if s.owners != nil {
			s.checkHeap(addr, 1, cmp.Or(buffer.block, s.liveBlockAt(written.Start)), true)
		}
		s.store(addr, 1, shade{})
	}
	if o := buffer.object; o != nil && o.owner != nil {
		s.doubtFrame(access{addr: written.End - 1, size: 1, writes: true}, o)
	}
	// A label of one byte may only name the first of a longer buffer.
	name, extent, labelled := s.Variable(written.Start)
	if next, _, more := s.Variable(extent.End); labelled && more && written.End > extent.End && extent.End > extent.Start+1 {
		s.doubt(fmt.Sprintf("this syscall writes %s into %s, which has room for %d, and so changes %s",
			words.Count(written.End-written.Start, "byte"), name, extent.End-written.Start, next),
			"the syscall adds a NUL after the most bytes that you allow: make the buffer one longer than that",
			cause{at: extent.Start, what: name + " is defined here"}, cause{at: extent.End, what: next + " follows it"})
	}
}
