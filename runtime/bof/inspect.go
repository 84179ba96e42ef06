package bof

import (
	"encoding/binary"

	"github.com/vm2go/vm2go/runtime/engine"
)

// Registers implements [engine.Machine].
func (m *Machine) Registers() []engine.Register {
	var all []engine.Register
	for number := 1; number <= SP; number++ {
		all = append(all, engine.Register{Name: RegisterNames[number], Value: m.R[number]})
	}
	return append(all,
		engine.Register{Name: "flags", Value: m.Flags()},
		engine.Register{Name: "depth", Value: m.Depth},
		engine.Register{Name: "blocks", Value: m.HeapSize / BlockSize})
}

// Disassemble implements [engine.Machine].
func (m *Machine) Disassemble(addr uint64) string {
	var in Instruction
	if addr >= m.ProgramEnd || in.Decode(m.Code()[addr:], m.Image.Revision) != nil {
		return ""
	}
	return in.Format(m.Image.Symbols.Name)
}

// CallSites implements [engine.Machine]. A word on the stack counts as a return
// address if it follows a CALL.
func (m *Machine) CallSites() (sites []engine.CallSite, overflowed bool) {
	for at := max(m.R[SP], m.StackStart); at <= m.StackEnd-WordSize && uint64(len(sites)) < m.Depth; at += WordSize {
		if site, ok := m.callBefore(binary.LittleEndian.Uint64(m.ram[at:])); ok {
			sites = append(sites, site)
		}
	}
	return sites, m.R[SP] < m.StackStart+WordSize
}

func (m *Machine) callBefore(next uint64) (engine.CallSite, bool) {
	const directSize, indirectSize = 10, 3
	for _, size := range [...]uint64{directSize, indirectSize} {
		var in Instruction
		if next >= size && next <= m.ProgramEnd && in.Decode(m.ram[next-size:next], m.Image.Revision) == nil &&
			in.Op == CALL && in.Size == size {
			return engine.CallSite{Addr: next - size, Target: in.Operands[0].Value, Indirect: size == indirectSize}, true
		}
	}
	return engine.CallSite{}, false
}
