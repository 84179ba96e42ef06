package x366

import "math/bits"

// A heap indexes the blocks that MALLOC has handed out. It lies outside guest
// memory, so nothing that the guest writes can disturb it. It counts in words from the first block.
type heap struct {
	base uint16
	// sizes holds the size of the live block at each word, or 0. It ends where the highest block does.
	sizes []uint16
	// free has a bit for each free word, so blocks merge by themselves. Its last element is always 0.
	free []uint64
	// empty is how many elements of free, from the first, are known to be 0.
	empty int
	// tangle takes over for good once the guest has moved HP back, or by an odd amount.
	tangle tangle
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
	if words > 32 {
		return h.firstLongRun(words)
	}
	// Each step doubles the length of run that a bit stands for. None branches, as no processor could predict it.
	step := func(have int) uint { return uint(max(min(have, words-have), 0)) & 63 }
	a, b, c, d, e := step(1), step(2), step(4), step(8), step(16)
	runs := func(x uint64) uint64 {
		x &= x >> a
		x &= x >> b
		x &= x >> c
		x &= x >> d
		return x & (x >> e)
	}
	for i := h.empty; i+1 < len(h.free); i++ {
		if starts := runs(h.free[i]) | runs(h.free[i]>>32|h.free[i+1]<<32)<<32; starts != 0 {
			return 64*i + bits.TrailingZeros64(starts)
		}
	}
	return -1
}

func (h *heap) firstLongRun(words int) int {
	run := 0 // the free words just before the element
	for i := h.empty; i < len(h.free); i++ {
		used := ^h.free[i]
		if run+bits.TrailingZeros64(used) >= words {
			return 64*i - run
		}
		// A run inside one element passes through its middle.
		below, above := bits.LeadingZeros32(uint32(used)), bits.TrailingZeros32(uint32(used>>32))
		if below+above >= words {
			return 64*i + 32 - below
		}
		if used != 0 {
			run = 0
		}
		run += bits.LeadingZeros64(used)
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
	h.free = append(h.free, make([]uint64, end/64+2-len(h.free))...)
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
