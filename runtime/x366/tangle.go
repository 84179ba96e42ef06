package x366

import "slices"

// A tangle is the heap as a plain list of blocks by address, which may overlap.
// It defines what MALLOC and FREE do; a [heap] gives the same answers sooner.
type tangle []block

type block struct {
	addr, size int
	free       bool
}

func (t *tangle) reuse(size int) (addr uint16, found bool) {
	for i, b := range *t {
		if !b.free || b.size < size {
			continue
		}
		(*t)[i] = block{b.addr, size, false}
		if b.size > size {
			*t = slices.Insert(*t, i+1, block{b.addr + size, b.size - size, true})
		}
		return uint16(b.addr), true
	}
	return 0, false
}

func (t *tangle) add(addr, size uint16) {
	i, _ := t.find(addr)
	*t = slices.Insert(*t, i, block{int(addr), int(size), false})
}

func (t *tangle) release(addr uint16) bool {
	i, found := t.find(addr)
	if !found || (*t)[i].free {
		return false
	}
	(*t)[i].free = true
	t.mergeWithNext(i)
	t.mergeWithNext(i - 1)
	return true
}

func (t *tangle) find(addr uint16) (int, bool) {
	return slices.BinarySearchFunc(*t, int(addr), func(b block, addr int) int { return b.addr - addr })
}

func (t *tangle) mergeWithNext(i int) {
	if i < 0 || i+1 >= len(*t) {
		return
	}
	if b, next := &(*t)[i], (*t)[i+1]; b.free && next.free && b.addr+b.size == next.addr {
		b.size += next.size
		*t = slices.Delete(*t, i+1, i+2)
	}
}
