package bof

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"math"
	"time"

	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/memory"
)

// The picture's size.
const (
	ScreenWidth  = 640
	ScreenHeight = 480
)

const (
	framePeriod = time.Second / 60
	longestText = 4096
)

var levelPrefixes = [...]string{"", "[INFO] ", "[WARN] ", "[ERROR] "}

// SetFrame is syscall 1.
func (m *Machine) SetFrame(addr uint64) { m.frame, m.hasFrame = addr, true }

// EndSection is RET at depth 0. It returns the address of the next section.
func (m *Machine) EndSection() (next uint64, ok bool) {
	if !m.hasFrame {
		m.Halt()
		return 0, false
	}
	if m.inAFrame && !m.Check(m.EndFrame(m.Screen(), framePeriod)) {
		return 0, false
	}
	m.inAFrame = true
	return m.frame, true
}

// GrowHeap is syscall 3.
func (m *Machine) GrowHeap(blocks uint64) bool {
	if blocks == 0 {
		return m.Faultf("syscall 3 must add at least one block")
	}
	size := m.HeapSize + min(blocks, (math.MaxUint64-m.HeapSize)/BlockSize)*BlockSize
	if !m.Check(m.Reserve(size)) {
		return false
	}
	if m.Heap+size > uint64(len(m.ram)) {
		var grown []byte
		if memory.Available(m.Heap + size) {
			grown = memory.TryReserve(m, m.Heap+m.MaxMemory(), m.Heap+min(2*size, m.MaxMemory()), m.Heap+size)
		}
		if grown == nil {
			return m.Check(host.OutOfMemory(size))
		}
		memory.EachUsedPage(m.Memory(), func(offset int, page []byte) { copy(grown[offset:], page) })
		m.ram = grown
	}
	m.HeapSize = size
	return true
}

// Print is syscall 4.
func (m *Machine) Print(level, length, addr uint64) bool {
	switch {
	case level >= uint64(len(levelPrefixes)):
		return m.Faultf("syscall 4 has no level %d: r1 must be 0 to 3", level)
	case length > longestText:
		return m.Faultf("syscall 4 prints at most %d bytes, and r2 is %d", longestText, length)
	}
	var text []byte
	if length > 0 {
		span, ok := m.span("read", addr, length)
		if !ok {
			return false
		}
		text = span
		if end := bytes.IndexByte(span, 0); end >= 0 {
			text = span[:end]
		}
		m.Reads(addr, min(uint64(len(text))+1, length))
	}
	if level == 0 {
		m.PrintBytes(text)
		return true
	}
	m.PrintText(levelPrefixes[level])
	m.PrintBytes(text)
	m.PrintByte('\n')
	return true
}

// Dump is syscall 5.
func (m *Machine) Dump(r1, r2, r3, r4, r5, r6, r7, r8, sp, pc, flags uint64) {
	m.PrintText(fmt.Sprintf("R1 = 0x%016x, R2 = 0x%016x\nR3 = 0x%016x, R4 = 0x%016x\n"+
		"R5 = 0x%016x, R6 = 0x%016x\nR7 = 0x%016x, R8 = 0x%016x\nSP = 0x%016x, PC = 0x%016x\nFLAGS = 0x%016x\n\n",
		r1, r2, r3, r4, r5, r6, r7, r8, sp, pc, flags))
}

// Screen implements [engine.Machine].
func (m *Machine) Screen() host.Screen { return screen{m} }

type screen struct{ m *Machine }

func (screen) Bounds() image.Rectangle { return image.Rect(0, 0, ScreenWidth, ScreenHeight) }

func (s screen) Render(dst *image.RGBA) {
	const opaque = 0xFF000000_FF000000
	pixels := s.m.ram[s.m.Framebuffer:][:len(dst.Pix)]
	for i := 0; i+WordSize <= len(pixels); i += WordSize {
		binary.LittleEndian.PutUint64(dst.Pix[i:], binary.LittleEndian.Uint64(pixels[i:])|opaque)
	}
}
