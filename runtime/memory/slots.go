package memory

import "slices"

const slotSize = 8

// EachUsedSlots visits the pages of slots that are not all zero, so that the others need never be written.
func EachUsedSlots(slots []uint64, visit func(at int, page []uint64)) {
	const pageSlots = PageSize / slotSize
	for at := 0; at < len(slots); at += pageSlots {
		page := slots[at:min(at+pageSlots, len(slots))]
		if len(page) == pageSlots && [pageSlots]uint64(page) == [pageSlots]uint64{} {
			continue
		}
		if slices.Max(page) != 0 {
			visit(at, page)
		}
	}
}

// ReadSlots reads bytes from slots, lowest first, until slotAt gives nil. It returns how many.
func ReadSlots(p []byte, offset int64, slotAt func(addr uint64) *uint64) int {
	return eachByte(p, offset, slotAt, func(b *byte, slot *uint64, shift uint64) { *b = byte(*slot >> shift) })
}

// WriteSlots is like ReadSlots.
func WriteSlots(p []byte, offset int64, slotAt func(addr uint64) *uint64) int {
	return eachByte(p, offset, slotAt, func(b *byte, slot *uint64, shift uint64) { *slot = *slot&^(0xFF<<shift) | uint64(*b)<<shift })
}

func eachByte(p []byte, offset int64, slotAt func(uint64) *uint64, visit func(b *byte, slot *uint64, shift uint64)) int {
	for n := range p {
		at := uint64(offset) + uint64(n)
		slot := slotAt(at / slotSize)
		if slot == nil {
			return n
		}
		visit(&p[n], slot, at%slotSize*8)
	}
	return len(p)
}
