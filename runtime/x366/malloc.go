package x366

import "slices"

// A block is a piece of heap that MALLOC has handed out at some time.
// The machine keeps them sorted by address, outside guest memory.
type block struct {
	addr, size int
	free       bool
}

// Malloc is the syscall MALLOC. It returns the block and the new HP.
func (m *Machine) Malloc(bytes, hp, sp uint16) (addr, newHP uint16) {
	if m.Image.Original {
		return failed, hp
	}
	size := max((int(bytes)+1)&^1, 2)
	for i, b := range m.blocks {
		if !b.free || b.size < size {
			continue
		}
		m.blocks[i] = block{b.addr, size, false}
		if b.size > size {
			m.blocks = slices.Insert(m.blocks, i+1, block{b.addr + size, b.size - size, true})
		}
		return uint16(b.addr), hp
	}
	if int(hp)+size >= int(sp) {
		return failed, hp
	}
	i, _ := m.findBlock(hp)
	m.blocks = slices.Insert(m.blocks, i, block{int(hp), size, false})
	return hp, hp + uint16(size)
}

// Free is the syscall FREE.
func (m *Machine) Free(addr uint16) bool {
	if m.Image.Original || addr == 0 || addr == failed {
		return true
	}
	i, found := m.findBlock(addr)
	if !found || m.blocks[i].free {
		return m.Faultf("FREE of 0x%04X, which is not a live block from MALLOC", addr)
	}
	m.blocks[i].free = true
	m.mergeWithNext(i)
	m.mergeWithNext(i - 1)
	return true
}

func (m *Machine) findBlock(addr uint16) (int, bool) {
	return slices.BinarySearchFunc(m.blocks, int(addr), func(b block, addr int) int { return b.addr - addr })
}

func (m *Machine) mergeWithNext(i int) {
	if i < 0 || i+1 >= len(m.blocks) {
		return
	}
	if b, next := &m.blocks[i], m.blocks[i+1]; b.free && next.free && b.addr+b.size == next.addr {
		b.size += next.size
		m.blocks = slices.Delete(m.blocks, i+1, i+2)
	}
}
