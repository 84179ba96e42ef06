package x366

// Malloc is the syscall MALLOC. It takes the lowest free block that is large
// enough, or else grows the heap. It returns the block and the new HP.
func (m *Machine) Malloc(bytes, hp, sp uint16) (addr, newHP uint16) {
	if m.Image.Original {
		return failed, hp
	}
	size := max((int(bytes)+1)&^1, 2)
	if addr, found := m.heap.reuse(size); found {
		return addr, hp
	}
	if int(hp)+size >= int(sp) {
		return failed, hp
	}
	m.heap.add(hp, uint16(size))
	return hp, hp + uint16(size)
}

// Free is the syscall FREE.
func (m *Machine) Free(addr uint16) bool {
	if m.Image.Original || addr == 0 || addr == failed || m.heap.release(addr) {
		return true
	}
	return m.Faultf("FREE of 0x%04X, which is not a live block from MALLOC", addr)
}
