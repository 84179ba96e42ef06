package blackbox4

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
)

// An Operand is a decoded field.
type Operand struct {
	Kind Kind
	// Value is a number, sign-extended, or the number of a register, a slot or a string.
	Value uint64
	// End is the offset in the instruction just after the field, or after the length of a text.
	End uint64
}

// UsesRegister reports whether Value is a register's number.
func (o Operand) UsesRegister() bool {
	return o.Kind == Register || o.Kind == HeapAt || o.Kind == LocalAt
}

// An Instruction is a decoded instruction.
type Instruction struct {
	// Form is nil if the opcode is unknown.
	*Form
	Operands [6]Operand
	Text     string
	// Count and Size say how many fields and bytes have been read, also if decoding has failed.
	Count int
	Size  uint64
}

var errCutOff = errors.New("the instruction is cut off by the end of the code")

// Decode reads the instruction that code starts with. Code must not be empty.
func (in *Instruction) Decode(code string) error {
	*in = Instruction{Form: formOf[code[0]], Size: 1}
	if in.Form == nil {
		return fmt.Errorf("unknown opcode 0x%02X", code[0])
	}
	for ; in.Count < len(in.Fields); in.Count++ {
		if err := in.field(code, Field(in.Fields[in.Count]), &in.Operands[in.Count]); err != nil {
			return err
		}
	}
	return nil
}

// number reads one of 1, 4 or 8 bytes. Eight are read as two halves.
func (in *Instruction) number(code string, size uint64) (n uint64, err error) {
	for done := uint64(0); done < size; {
		part := min(size, 4)
		if in.Size+part > uint64(len(code)) {
			return 0, errCutOff
		}
		for range part {
			n |= uint64(code[in.Size]) << (8 * done)
			in.Size++
			done++
		}
	}
	return n, nil
}

func (in *Instruction) field(code string, field Field, o *Operand) (err error) {
	size := uint64(4)
	o.Kind = Number
	switch field {
	case Reg:
		o.Kind, size = Register, 1
	case U8, Descriptor:
		size = 1
	case I64:
		size = 8
	case Source, Destination:
		if size, err = in.kind(code, field, o); err != nil {
			return err
		}
	}
	if o.Value, err = in.number(code, size); err != nil {
		return err
	}
	o.End = in.Size
	switch {
	case field == Source && o.Kind == Number:
		o.Value = uint64(int32(o.Value))
	case field == Text && o.Value > uint64(len(code))-in.Size:
		return errCutOff
	case field == Text:
		in.Text = code[in.Size:][:o.Value]
		in.Size += o.Value
	}
	return nil
}

// kind reads the byte that starts an operand, and returns the size of the rest.
func (in *Instruction) kind(code string, field Field, o *Operand) (size uint64, err error) {
	kind, err := in.number(code, 1)
	o.Kind = Kind(kind)
	switch {
	case err != nil:
		return 0, err
	case o.Kind > LocalAt, field == Destination && !o.Kind.Writable():
		return 0, fmt.Errorf("no operand of %s can have the kind 0x%02X there", in.Mnemonic, kind)
	}
	return o.Kind.size(), nil
}

// Writable reports whether a destination can have the kind.
func (k Kind) Writable() bool {
	return k == Register || k == Global || k == Local || k == Heap || k == HeapAt
}

func (k Kind) size() uint64 {
	switch k {
	case Register, HeapAt, LocalAt:
		return 1
	case WideNumber:
		return 8
	}
	return 4
}

// Append encodes the instruction.
func (in *Instruction) Append(code []byte) []byte {
	code = append(code, byte(in.Op))
	for i, field := range []Field(in.Fields) {
		o, size := in.Operands[i], uint64(4)
		switch field {
		case Reg, U8, Descriptor:
			size = 1
		case I64:
			size = 8
		case Text:
			o.Value = uint64(len(in.Text))
		case Source, Destination:
			code, size = append(code, byte(o.Kind)), o.Kind.size()
		}
		code = append(code, binary.LittleEndian.AppendUint64(nil, o.Value)[:size]...)
	}
	return append(code, in.Text...)
}

// Target returns the constant address that the instruction names, if it names one.
func (in *Instruction) Target() (addr uint64, named bool) {
	if in.Op == JMP {
		kind := in.Operands[0].Kind
		return in.Operands[0].Value, kind == Number || kind == WideNumber || kind == GlobalIndex
	}
	i := strings.IndexByte(in.Fields, byte(Address))
	return in.Operands[max(i, 0)].Value, i >= 0
}
