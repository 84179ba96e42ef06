package evaluate

import (
	"encoding/binary"

	"github.com/vm2go/vm2go/ir"
)

// bytes returns the memory of some cells, once it has checked what v claims about them.
func (a *activation) bytes(v *ir.Value, addr, cells uint64) []byte {
	memory, cellSize := a.machine.Memory(), a.lifted.Machine.CellBits/8
	// A machine may show tools another layout than the one that translated code sees.
	if viewed, differs := a.machine.(interface{ Viewed() []byte }); differs {
		memory = viewed.Viewed()
	}
	if size := uint64(len(memory)) / cellSize; addr > size || cells > size-addr {
		violate(v, "%s of %d cells at 0x%X is outside the machine's memory", v.Op, cells, addr)
	}
	touched := ir.Span{Start: addr, End: addr + cells}
	if claim := a.falseClaim(v, touched); claim != "" {
		violate(v, "%s of %d cells at 0x%X is not %s", v.Op, cells, addr, claim)
	}
	return memory[touched.Start*cellSize : touched.End*cellSize]
}

func (a *activation) byteOrder() binary.ByteOrder {
	switch a.lifted.Machine.ByteOrder {
	case "Big":
		return binary.BigEndian
	case "Little":
		return binary.LittleEndian
	}
	return binary.NativeEndian
}

func (a *activation) load(v *ir.Value) uint64 {
	data := a.bytes(v, a.of(v.Args[0])+v.Imm, a.lifted.Machine.Cells(v.Type))
	switch v.Type {
	case ir.U8:
		return uint64(data[0])
	case ir.U16:
		return uint64(a.byteOrder().Uint16(data))
	case ir.U32:
		return uint64(a.byteOrder().Uint32(data))
	}
	return a.byteOrder().Uint64(data)
}

// store makes a store, or one that was deferred.
func (a *activation) store(v, base, x *ir.Value) {
	data := a.bytes(v, a.of(base)+v.Imm, a.lifted.Machine.Cells(x.Type))
	switch n := a.of(x); x.Type {
	case ir.U8:
		data[0] = uint8(n)
	case ir.U16:
		a.byteOrder().PutUint16(data, uint16(n))
	case ir.U32:
		a.byteOrder().PutUint32(data, uint32(n))
	default:
		a.byteOrder().PutUint64(data, n)
	}
}

func (a *activation) repeat(v *ir.Value) {
	data := a.bytes(v, a.of(v.Args[0]), a.of(v.Args[1]))
	period := int(v.Imm * a.lifted.Machine.CellBits / 8)
	if len(data) < period {
		violate(v, "a repeat is shorter than its pattern")
	}
	for i := period; i < len(data); i++ {
		data[i] = data[i-period]
	}
}

func (a *activation) move(v *ir.Value) {
	cells := a.of(v.Args[2])
	source := ir.Value{Op: ir.Move, Block: v.Block, PC: v.PC}
	copy(a.bytes(v, a.of(v.Args[0]), cells), a.bytes(&source, a.of(v.Args[1]), cells))
}
