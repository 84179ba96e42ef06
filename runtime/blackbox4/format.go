package blackbox4

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// RegisterName returns a register's name.
func RegisterName(number int) string { return fmt.Sprintf("R%02d", number) }

// Format returns the instruction as a source has it. Name returns the label of a code address or of a [GlobalsAt] one, or "".
func (in *Instruction) Format(name func(addr uint64) string) string {
	items := make([]string, len(in.Fields))
	for i, field := range []Field(in.Fields) {
		switch o := in.Operands[i]; field {
		case Descriptor:
			items[i] = fmt.Sprint("F", o.Value)
		case Text:
			items[i] = `"` + in.Text + `"`
		case U32, Address:
			items[i] = fmt.Sprint(o.Value)
			if o.Value > math.MaxInt32 {
				items[i] = fmt.Sprintf("0x%X", o.Value)
			}
		default:
			items[i] = o.format(name)
		}
	}
	if addr, named := in.Target(); named && addr < GlobalsAt && name(addr) != "" {
		items[max(strings.IndexByte(in.Fields, byte(Address)), 0)] = name(addr)
	}
	return strings.TrimSpace(in.Mnemonic + " " + strings.Join(in.arrange(items), ", "))
}

// arrange handles the instructions that are not written as their fields are.
func (in *Instruction) arrange(items []string) []string {
	first := in.Operands[0].Value
	grants := func(read, write Operand) string {
		return [...]string{"-", "R", "W", "RW"}[read.Value&1|write.Value&1<<1]
	}
	switch {
	case in.Op == WRITE:
		return []string{"F" + items[0] + " " + items[1]}
	case in.Op == FOPEN && first < 3:
		items[0] = "rwa"[first : first+1]
	case in.Op == EXEC:
		slices.Reverse(items)
	case in.Op == LOADSTR:
		items[1] = "$s" + items[1]
	case in.Op == SETPERM:
		return append(items[:2], grants(in.Operands[2], in.Operands[3])+"/"+grants(in.Operands[4], in.Operands[5]))
	}
	return items
}

func (o Operand) format(name func(addr uint64) string) string {
	number := fmt.Sprint(int64(o.Value))
	switch o.Kind {
	case Register:
		return RegisterName(int(o.Value))
	case Global:
		return "[" + cmp.Or(name(GlobalsAt+o.Value), "g"+number) + "]"
	case GlobalIndex:
		return cmp.Or(name(GlobalsAt+o.Value), "g"+number)
	case Local:
		return "VAR " + number
	case LocalAt:
		return "VAR " + RegisterName(int(o.Value))
	case String:
		return "$s" + number
	case Heap:
		return "&" + number
	case HeapAt:
		return "&" + RegisterName(int(o.Value))
	}
	return number
}
