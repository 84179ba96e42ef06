package bof

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// An Operand is a decoded operand.
type Operand struct {
	// Reg is 0 for a number.
	Reg uint8
	// Value is a number or a sign-extended displacement.
	Value uint64
}

// An Instruction is a decoded instruction.
type Instruction struct {
	*Form
	Operands [2]Operand
	Size     uint64
}

// The tags of a Target.
const (
	tagAddress  = 1
	tagRegister = 2
)

var byOpcode = func() (table [256]*Form) {
	for i := range Forms {
		table[Forms[i].Opcode] = &Forms[i]
	}
	return table
}()

var errCutOff = errors.New("the program ends in the middle of an instruction")

// Decode decodes the instruction that code, which is not empty, starts with.
func (in *Instruction) Decode(code []byte, layout int) error {
	*in = Instruction{Form: byOpcode[code[0]]}
	if in.Form == nil {
		return fmt.Errorf("unknown opcode 0x%02X", code[0])
	}
	// Decoding from a padded copy leaves one length check, at the end.
	var padded [16]byte
	copy(padded[:], code)
	at, displaced := 1, -1
	var err error
	for i, kind := range in.Kinds {
		if kind == Target {
			tag := padded[at]
			if at, kind = at+1, Quad; tag == tagRegister {
				kind = Register
			} else if tag != tagAddress {
				err, kind = fmt.Errorf("unknown jump operand type %d", tag), Byte
			}
		}
		switch o := &in.Operands[i]; kind {
		case Quad:
			o.Value = binary.LittleEndian.Uint64(padded[at:])
			at += 7
		case Byte:
			o.Value = uint64(padded[at])
		default:
			if o.Reg = padded[at]; o.Reg < 1 || o.Reg > PC {
				err = fmt.Errorf("unknown register number %d", o.Reg)
			}
		}
		if at++; kind == Memory && layout == Padded {
			displaced = i
		}
	}
	if displaced >= 0 {
		in.Operands[displaced].Value = uint64(int32(binary.LittleEndian.Uint32(padded[at:])))
		at += 4
	}
	if in.Size = uint64(at); at > len(code) {
		return errCutOff
	}
	return err
}

// Append appends the instruction's encoding to code.
func (in Instruction) Append(code []byte, layout int) []byte {
	code = append(code, in.Opcode)
	for i, kind := range in.Kinds {
		switch o := in.Operands[i]; {
		case kind == Target && o.Reg != 0:
			code = append(code, tagRegister, o.Reg)
		case kind == Target:
			code = binary.LittleEndian.AppendUint64(append(code, tagAddress), o.Value)
		case kind == Quad:
			code = binary.LittleEndian.AppendUint64(code, o.Value)
		case kind == Byte:
			code = append(code, byte(o.Value))
		default:
			code = append(code, o.Reg)
		}
	}
	for i, kind := range in.Kinds {
		if kind == Memory && layout == Padded {
			code = binary.LittleEndian.AppendUint32(code, uint32(in.Operands[i].Value))
		}
	}
	return code
}

// Format returns the instruction as source. Label names an address, or returns "".
func (in Instruction) Format(label func(addr uint64) string) string {
	operands := make([]string, len(in.Kinds))
	for i, kind := range in.Kinds {
		o := in.Operands[i]
		switch n := int64(o.Value); {
		case kind == Memory && n > 0:
			operands[i] = fmt.Sprintf("[%s + %d]", RegisterNames[o.Reg], n)
		case kind == Memory && n < 0:
			operands[i] = fmt.Sprintf("[%s - %d]", RegisterNames[o.Reg], -n)
		case kind == Memory:
			operands[i] = "[" + RegisterNames[o.Reg] + "]"
		case o.Reg != 0:
			operands[i] = RegisterNames[o.Reg]
		case (kind == Target || in.Op == MOV) && label(o.Value) != "":
			operands[i] = "$" + label(o.Value)
		case kind == Target || n != int64(int32(n)):
			operands[i] = fmt.Sprintf("0x%X", o.Value)
		default:
			operands[i] = strconv.FormatInt(n, 10)
		}
	}
	return strings.TrimSpace(in.Mnemonic + " " + strings.Join(operands, ", "))
}
