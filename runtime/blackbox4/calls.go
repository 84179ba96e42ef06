package blackbox4

import (
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/memory"
)

// A call's cell has its return address in the low half, and its caller's frame size in the high half.
const (
	// SizeShift is the width of the return address.
	SizeShift  = 32
	returnMask = 1<<SizeShift - 1
	// callLength is the size of the instruction CALL.
	callLength = 9
)

// Base returns the number of the current frame's first slot.
func (m *Machine) Base() uint64 { return FramesEnd - m.Frame }

// FrameSlot returns a slot by its number among those of all frames. It must be below the top.
func (m *Machine) FrameSlot(number uint64) *uint64 {
	if number < mostSlots {
		return &m.cells[FramesEnd-1-number]
	}
	return deep(&m.deepSlots, number-mostSlots)
}

func (m *Machine) callAt(depth uint64) *uint64 {
	if depth < MostCalls {
		return &m.cells[depth]
	}
	return deep(&m.deepCalls, depth-MostCalls)
}

func deep(cells *[]uint64, index uint64) *uint64 {
	if have := uint64(len(*cells)); index >= have {
		*cells = append(*cells, make([]uint64, index+1-have)...)
	}
	return &(*cells)[index]
}

// MayCall reports whether there is room for a call at some depth, whose frame ends at top. If not, it ends the run.
func (m *Machine) MayCall(depth, top uint64) bool {
	size := (depth+1)*callSize + top*slotSize
	// The system is only asked now and then.
	if depth >= MostCalls && depth%MostCalls == 0 && !memory.Available(2*size) {
		return m.Check(host.OutOfMemory(size))
	}
	return m.Check(m.Reserve(size))
}

// Enter does what CALL does to the calls and the frames. It returns false if that has ended the run.
func (m *Machine) Enter(returnTo, frameSize uint64) bool {
	if !m.MayCall(m.Depth, m.Base()+m.FrameSize+frameSize) {
		return false
	}
	*m.callAt(m.Depth) = returnTo | m.FrameSize<<SizeShift
	m.Frame -= m.FrameSize
	m.FrameSize = frameSize
	m.Depth++
	return true
}

// Leave undoes Enter, and returns the return address.
func (m *Machine) Leave() uint64 {
	m.Depth--
	call := *m.callAt(m.Depth)
	m.FrameSize = call >> SizeShift
	m.Frame += m.FrameSize
	return call & returnMask
}

// Referenced returns the number of the slot that LOADREF and STOREREF reach by an index, if there is one.
func (m *Machine) Referenced(index uint64) (number uint64, ok bool) {
	if m.Depth < 2 {
		return 0, false
	}
	callers := *m.callAt(m.Depth - 1) >> SizeShift
	return m.Base() - callers + index, index < callers+m.FrameSize
}

// CallSites implements [engine.Machine].
func (m *Machine) CallSites() (sites []engine.CallSite, overflowed bool) {
	code := m.Image.Bytes
	for depth := m.Depth; depth > 0 && len(sites) < MostCalls; depth-- {
		var in Instruction
		if site := *m.callAt(depth - 1)&returnMask - callLength; site < uint64(len(code)) && in.Decode(code[site:]) == nil {
			sites = append(sites, engine.CallSite{Addr: site, Target: in.Operands[0].Value})
		}
	}
	return sites, false
}

// FrameSizes returns the largest frame that the code calls each address with.
func FrameSizes(code string) map[uint64]uint64 {
	sizes := map[uint64]uint64{}
	var in Instruction
	for at := uint64(0); at < uint64(len(code)); at += in.Size {
		if in.Decode(code[at:]) == nil && in.Op == CALL {
			sizes[in.Operands[0].Value] = max(sizes[in.Operands[0].Value], in.Operands[1].Value)
		}
	}
	return sizes
}

// FrameFor returns the size of the frame that Go code calls an address with.
func FrameFor(sizes map[uint64]uint64, addr uint64) uint64 {
	const uncalled = 256
	if size, called := sizes[addr]; called {
		return size
	}
	return uncalled
}
