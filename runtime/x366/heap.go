package x366

import (
	"math/bits"
	"slices"
)

// A heap indexes the blocks that MALLOC has handed out. It lies outside guest
// memory, so nothing that the guest writes can disturb it. It counts in words from the first block.
type heap struct {
	base uint16
	// sizes holds the size of the live block at each word, or 0. It ends where the highest block does.
	sizes []uint16
	// free has a bit for each free word, so blocks merge by themselves.
	free []uint64
	// empty is how many elements of free, from the first, are known to be 0.
	empty int
	// tangle takes over for good once the guest has moved HP back, or by an odd amount.
	tangle tangle
}

func (h heap) clone() heap {
	h.sizes = slices.Clone(h.sizes)
	h.free = slices.Clone(h.free)
	h.tangle = slices.Clone(h.tangle)
	return h
}

func (h *heap) reuse(size int) (addr uint16, found bool) {
	if h.tangle != nil {
		return h.tangle.reuse(size)
	}
	for h.empty < len(h.free) && h.free[h.empty] == 0 {
		h.empty++
	}
	words := size / 2
	at := h.firstRun(words)
	if at < 0 {
		return 0, false
	}
	h.sizes[at] = uint16(words)
	h.flip(at, words)
	return h.base + uint16(2*at), true
}

// firstRun returns the first of so many free words in a row, or -1.
func (h *heap) firstRun(words int) int {
	// Each step doubles the length of the run that a bit stands for the end of. None
	// branches, as no processor could predict it, and a product is quicker than a variable shift.
	step := func(have int) uint64 { return 1 << (max(min(have, words-have), 0) & 63) }
	a, b, c := step(1), step(2), step(4)
	before := 0 // the free words just before the element
	for i, free := range h.free[h.empty:] {
		ends := free & (free * a)
		ends &= ends * b
		ends &= ends * c
		for have := 8; have < words && ends != 0; have *= 2 {
			ends &= ends << min(have, words-have)
		}
		switch first := 64 * (h.empty + i); {
		case before+bits.TrailingZeros64(^free) >= words:
			return first - before
		case ends != 0:
			return first + bits.TrailingZeros64(ends) + 1 - words
		case ^free == 0:
			before += 64
		default:
			before = bits.LeadingZeros64(^free)
		}
	}
	return -1
}

// flip makes live words free, or free words live.
func (h *heap) flip(at, words int) {
	for words > 0 {
		n := min(words, 64-at&63)
		h.free[at>>6] ^= ^uint64(0) >> (uint(-n) & 63) << (at & 63)
		at += n
		words -= n
	}
}

func (h *heap) add(addr, size uint16) {
	if h.sizes == nil {
		h.base = addr
	}
	offset := int(addr) - int(h.base)
	if h.tangle == nil && (offset < 2*len(h.sizes) || offset%2 != 0) {
		h.tangle = h.blocks()
	}
	if h.tangle != nil {
		h.tangle.add(addr, size)
		return
	}
	end := (offset + int(size)) / 2
	h.sizes = append(h.sizes, make([]uint16, end-len(h.sizes))...)
	h.free = append(h.free, make([]uint64, end/64+1-len(h.free))...)
	h.sizes[offset/2] = size / 2
}

func (h *heap) release(addr uint16) bool {
	if h.tangle != nil {
		return h.tangle.release(addr)
	}
	at := int(addr-h.base) / 2
	if addr < h.base || (addr-h.base)%2 != 0 || at >= len(h.sizes) || h.sizes[at] == 0 {
		return false
	}
	h.flip(at, int(h.sizes[at]))
	h.sizes[at] = 0
	h.empty = min(h.empty, at/64)
	return true
}

func (h *heap) blocks() (all tangle) {
	for at, words := range h.sizes {
		addr := int(h.base) + 2*at
		if words != 0 {
			all = append(all, block{addr, 2 * int(words), false})
		} else if h.free[at/64]>>(at%64)&1 != 0 {
			all = append(all, block{addr, 2, true})
			all.mergeWithNext(len(all) - 2)
		}
	}
	return all
}
