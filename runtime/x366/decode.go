package x366

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// An Operand is a decoded operand. Its kind says which fields count.
type Operand struct {
	Kind       Kind
	Reg, Index uint8
	// Value is a number, an address or a sign-extended offset.
	Value uint16
}

// An Instruction is a decoded instruction.
type Instruction struct {
	*Form
	Operands [2]Operand
}

var byOpcode = func() (table [256]*Form) {
	for i := range Forms {
		table[Forms[i].Opcode] = &Forms[i]
	}
	return table
}()

var errCutOff = errors.New("the instruction runs past the end of memory")

// Decode decodes the instruction that code starts with.
func (in *Instruction) Decode(code []byte) error {
	if len(code) == 0 {
		return errCutOff
	}
	*in = Instruction{Form: byOpcode[code[0]]}
	if in.Form == nil {
		return fmt.Errorf("unknown opcode 0x%02X", code[0])
	}
	if len(code) < int(in.Size) {
		return errCutOff
	}
	for i, field := range in.Fields {
		o, at := &in.Operands[i], code[field.At:]
		o.Kind = field.Kind
		switch field.Kind {
		case Register, ByteRegister, Indirect:
			o.Reg = at[0]
		case Word, Target, Absolute:
			o.Value = binary.BigEndian.Uint16(at)
		case Byte, Service:
			o.Value = uint16(at[0])
		case Count:
			if o.Value = uint16(at[0]); o.Value == 0 {
				o.Value = uint16(code[2]) // where the manual puts it
			}
		case Relative:
			o.Reg, o.Value = at[0], uint16(int8(at[1]))
		case Indexed:
			o.Reg, o.Index = at[0], at[1]
		}
		if code := max(o.Reg, o.Index); code >= NumRegisters {
			return fmt.Errorf("unknown register code %d", code)
		}
	}
	return nil
}

// Append appends the instruction's encoding to code.
func (in Instruction) Append(code []byte) []byte {
	encoded := [4]byte{in.Opcode}
	for i, field := range in.Fields {
		o, at := in.Operands[i], encoded[field.At:]
		switch field.Kind {
		case Register, ByteRegister, Indirect:
			at[0] = o.Reg
		case Word, Target, Absolute:
			binary.BigEndian.PutUint16(at, o.Value)
		case Byte, Service, Count:
			at[0] = byte(o.Value)
		case Relative:
			at[0], at[1] = o.Reg, byte(o.Value)
		case Indexed:
			at[0], at[1] = o.Reg, o.Index
		}
	}
	return append(code, encoded[:in.Size]...)
}

// AccessSize returns the number of bytes that a memory operand stands for.
func (in *Instruction) AccessSize() uint16 {
	if in.Operands[0].Kind == ByteRegister || in.Operands[1].Kind == ByteRegister {
		return 1
	}
	return 2
}

// Format returns the instruction as source. Label names an address, or returns "".
func (in Instruction) Format(label func(addr uint64) string) string {
	operands := make([]string, len(in.Fields))
	for i := range operands {
		operands[i] = in.Operands[i].format(label)
	}
	return strings.TrimSpace(in.Mnemonic + " " + strings.Join(operands, ", "))
}

func (o Operand) format(label func(uint64) string) string {
	address := func() string {
		if name := label(uint64(o.Value)); name != "" {
			return name
		}
		return fmt.Sprintf("0x%04X", o.Value)
	}
	switch {
	case o.Kind == ByteRegister && int(o.Reg) < len(ByteRegisterNames):
		return ByteRegisterNames[o.Reg]
	case o.Kind == Register, o.Kind == ByteRegister:
		return RegisterNames[o.Reg]
	case o.Kind == Service && int(o.Value) < len(SyscallNames):
		return SyscallNames[o.Value]
	case o.Kind == Target:
		return address()
	case o.Kind == Absolute:
		return "[" + address() + "]"
	case o.Kind == Indirect:
		return "[" + RegisterNames[o.Reg] + "]"
	case o.Kind == Relative:
		return fmt.Sprintf("[%s%+d]", RegisterNames[o.Reg], int16(o.Value))
	case o.Kind == Indexed:
		return "[" + RegisterNames[o.Reg] + "+" + RegisterNames[o.Index] + "]"
	}
	return strconv.Itoa(int(int16(o.Value)))
}
