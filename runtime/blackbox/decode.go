package blackbox

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// An Instruction is a decoded instruction.
type Instruction struct {
	*Form
	// Operands are in written order. An immediate is sign-extended.
	Operands [3]uint64
	Text     string
	Size     uint64
}

var byOpcode = func() (table [256]*Form) {
	for i := range Forms {
		table[Forms[i].Opcode] = &Forms[i]
	}
	return table
}()

var errCutOff = errors.New("the file ends in the middle of an instruction")

// encoded returns the index of the operand that is encoded i-th.
func (f *Form) encoded(i, revision int) int {
	if revision <= f.SwappedUntil {
		return 1 - i
	}
	return i
}

// Decode decodes the instruction that code, which is not empty, starts with.
func (in *Instruction) Decode(code string, revision int) error {
	*in = Instruction{Form: byOpcode[code[0]]}
	if in.Form == nil || in.Since > revision {
		return fmt.Errorf("unknown opcode 0x%02X", code[0])
	}
	rest := code[1:]
	for n := range in.Kinds {
		i := in.encoded(n, revision)
		kind, size := in.Kinds[i], 1
		switch {
		case kind == Text && len(rest) > 0:
			size += int(rest[0])
		case kind >= Immediate:
			size = 4
		}
		if len(rest) < size {
			return errCutOff
		}
		switch {
		case kind == Text:
			in.Text = rest[1:size]
		case kind == Immediate:
			in.Operands[i] = uint64(int32(binary.LittleEndian.Uint32([]byte(rest[:4]))))
		case kind > Immediate:
			in.Operands[i] = uint64(binary.LittleEndian.Uint32([]byte(rest[:4])))
		default:
			in.Operands[i] = uint64(rest[0])
			if err := kind.check(int(rest[0]), revision); err != nil {
				return err
			}
		}
		rest = rest[size:]
	}
	in.Size = uint64(len(code) - len(rest))
	return nil
}

func (k Kind) check(value, revision int) error {
	switch {
	case k == Register && value >= NumRegisters(revision):
		return fmt.Errorf("unknown register R%d", value)
	case k == Descriptor && value >= NumDescriptors:
		return fmt.Errorf("unknown descriptor F%d", value)
	case k == Stream && value != 1 && value != 2:
		return fmt.Errorf("unknown stream %d", value)
	case k == Mode && value >= len(Modes):
		return fmt.Errorf("unknown file mode %d", value)
	}
	return nil
}

// Append appends the instruction's encoding to code.
func (in Instruction) Append(code []byte, revision int) []byte {
	code = append(code, in.Opcode)
	for n := range in.Kinds {
		switch i := in.encoded(n, revision); {
		case in.Kinds[i] == Text:
			code = append(append(code, byte(len(in.Text))), in.Text...)
		case in.Kinds[i] >= Immediate:
			code = binary.LittleEndian.AppendUint32(code, uint32(in.Operands[i]))
		default:
			code = append(code, byte(in.Operands[i]))
		}
	}
	return code
}

// Format returns the instruction as source. Name names a target or a string, or returns "".
func (in Instruction) Format(name func(kind Kind, value uint64) string) string {
	operands := make([]string, len(in.Kinds))
	for i, kind := range in.Kinds {
		value := in.Operands[i]
		operands[i] = strconv.FormatInt(int64(value), 10)
		switch {
		case kind == Register:
			operands[i] = RegisterName(int(value))
		case kind == Descriptor:
			operands[i] = "F" + operands[i]
		case kind == Char && value >= ' ' && value <= '~':
			operands[i] = "'" + string(rune(value)) + "'"
		case kind == Mode:
			operands[i] = Modes[value : value+1]
		case kind == Text:
			operands[i] = `"` + in.Text + `"`
		case (kind == Target || kind == StringName) && name(kind, value) != "":
			operands[i] = name(kind, value)
		}
	}
	separator := ", "
	if in.Op == WRITE {
		separator = " "
	}
	return strings.TrimSpace(in.Mnemonic + " " + strings.Join(operands, separator))
}

// RegisterName returns a register's name, such as R07.
func RegisterName(index int) string { return fmt.Sprintf("R%02d", index) }
