package x366

import (
	"encoding/binary"

	"github.com/vm2go/vm2go/runtime/engine"
)

// Registers implements [engine.Machine].
func (m *Machine) Registers() []engine.Register {
	var all []engine.Register
	for code, name := range RegisterNames {
		all = append(all, engine.Register{Name: name, Value: uint64(m.R[code])})
	}
	return append(all, engine.Flag("ZF", m.ZF()), engine.Flag("SF", m.SF()), engine.Flag("OF", m.OF()))
}

// Disassemble implements [engine.Machine].
func (m *Machine) Disassemble(addr uint64) string {
	var in Instruction
	if in.Decode(m.From(uint16(addr))) != nil {
		return ""
	}
	return in.Format(m.Image.Symbols.Name)
}

// CallSites implements [engine.Machine]. X366 keeps no frame chain, so a word
// on the stack counts as a return address if it follows a CALL in the image.
// A runaway stack overwrites the code, which is why memory is not asked.
func (m *Machine) CallSites() (sites []engine.CallSite, overflowed bool) {
	const callSize = 4
	image := []byte(m.Image.Bytes)
	sp := int(m.R[SP])
	if sp >= 0xFF00 {
		sp = 0 // it has wrapped
	}
	for at := sp; at+2 <= int(m.MemorySize); at += 2 {
		site := int(binary.BigEndian.Uint16(m.ram[at:])) - callSize
		if site < CodeStart || site >= len(image) {
			continue
		}
		var in Instruction
		if in.Decode(image[site:]) == nil && in.Op == CALL {
			sites = append(sites, engine.CallSite{Addr: uint64(site), Target: uint64(in.Operands[0].Value)})
		}
	}
	return sites, sp < int(m.HeapStart)
}
