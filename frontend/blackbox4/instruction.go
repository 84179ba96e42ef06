package blackbox4

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/blackbox4"
	"github.com/vm2go/vm2go/runtime/engine"
)

var formsByMnemonic = func() map[string]*blackbox4.Form {
	forms := map[string]*blackbox4.Form{}
	for i, form := range blackbox4.Forms {
		forms[form.Mnemonic] = &blackbox4.Forms[i]
	}
	return forms
}()

const useMOV = "use MOV with &, as in MOV R1, &3 or MOV &R2, R1"

var advice = asm.Advice{"LOAD": useMOV, "STORE": useMOV, "LOAD_REG": useMOV, "STORE_REG": useMOV, "HALT": "write HLT"}

// splitOperands splits at the commas outside quotes.
func splitOperands(text string) (operands []string) {
	for text != "" {
		comma := indexOutsideQuotes(text, ',')
		if comma < 0 {
			return append(operands, text)
		}
		operands, text = append(operands, strings.TrimSpace(text[:comma])), strings.TrimSpace(text[comma+1:])
	}
	return operands
}

// instruction parses one. Even with an error, it has the size that it had in the first pass.
func (a *assembler) instruction(mnemonic, rest string) (in blackbox4.Instruction, err error) {
	if in.Form = formsByMnemonic[strings.ToUpper(mnemonic)]; in.Form == nil {
		if strings.HasSuffix(mnemonic, ":") {
			return in, a.errorf(mnemonic, "a label must be alone on its line")
		}
		return in, a.source.Unknown(a.line.within+"unknown instruction", a.source.Point(a.line.number, mnemonic), advice, maps.Keys(formsByMnemonic))
	}
	if in.Fields == "" && rest != "" {
		a.warn(rest, in.Mnemonic+" takes no operand, so this is ignored")
		return in, nil
	}
	operands, err := a.arrange(&in, rest)
	if err == nil && len(operands) != len(in.Fields) {
		err = a.errorf(cmp.Or(rest, mnemonic), "%s has the wrong number of operands", in.Mnemonic)
	}
	for i := 0; i < len(operands) && err == nil; i++ {
		in.Operands[i], err = a.field(&in, blackbox4.Field(in.Fields[i]), operands[i])
	}
	return in, err
}

// arrange turns the instructions that are written in their own way into one operand a field.
func (a *assembler) arrange(in *blackbox4.Instruction, rest string) (operands []string, err error) {
	operands = splitOperands(rest)
	switch count := len(operands); {
	case in.Op == blackbox4.CALL && count == 1:
		addr, _ := a.label(operands[0])
		return append(operands, fmt.Sprintf("0x%X", a.frames[a.firstAt[addr]])), nil
	case in.Op == blackbox4.HLT && count <= 1:
		return []string{cmp.Or(map[string]string{"": "0", "OK": "0", "ok": "0", "BAD": "1", "bad": "1"}[rest], rest)}, nil
	case in.Op == blackbox4.PRINT && len(rest) > 2 && rest[0] == '\'':
		if rest[2:] != "'" {
			a.warn(rest, "PRINT takes only the byte after the first quote; for a newline, write NEWLINE")
		}
		return []string{fmt.Sprint(rest[1])}, nil
	case in.Op == blackbox4.WRITE:
		stream, text := cutWord(rest)
		number, err := a.descriptor(stream)
		return []string{fmt.Sprint(number), text}, err
	case in.Op == blackbox4.LOADSTR && count == 2:
		return a.arrangeString(operands)
	case in.Op == blackbox4.FOPEN && count == 3:
		mode := slices.Index([]string{"r", "w", "a"}, strings.ToLower(operands[0]))
		if mode < 0 {
			return nil, a.errorf(operands[0], "the mode is r, w or a")
		}
		operands[0] = fmt.Sprint(mode)
	case in.Op == blackbox4.EXEC:
		slices.Reverse(operands)
	case in.Op == blackbox4.GETENV && count == 2 && !strings.HasPrefix(operands[1], `"`):
		operands[1] = `"` + operands[1] + `"`
	case in.Op == blackbox4.RAND && count == 1:
		return append(operands, fmt.Sprint(int64(math.MinInt64)), fmt.Sprint(int64(math.MaxInt64))), nil
	case in.Op == blackbox4.SETPERM && count == 3:
		return a.arrangeRights(operands)
	}
	return operands, nil
}

func (a *assembler) arrangeString(operands []string) ([]string, error) {
	if _, isRegister := numbered(operands[0], 'R'); !isRegister {
		slices.Reverse(operands)
	}
	number, err := a.stringNumber(operands[1])
	return []string{operands[0], fmt.Sprint(number)}, err
}

func (a *assembler) arrangeRights(operands []string) ([]string, error) {
	privileged, protected, both := strings.Cut(operands[2], "/")
	if !both {
		return nil, a.errorf(operands[2], "want the rights of both modes, as in RW/R")
	}
	grants := func(side, right string) string { return fmt.Sprint(engine.Bit(strings.Contains(side, right))) }
	return append(operands[:2], grants(privileged, "R"), grants(privileged, "W"), grants(protected, "R"), grants(protected, "W")), nil
}

func (a *assembler) field(in *blackbox4.Instruction, field blackbox4.Field, text string) (o blackbox4.Operand, err error) {
	switch field {
	case blackbox4.Reg:
		o.Value, err = a.register(text)
	case blackbox4.Descriptor:
		o.Value, err = a.descriptor(text)
	case blackbox4.Address:
		o.Value, err = a.address(text)
	case blackbox4.I64:
		if o.Value, err = wideLiteral(text); err != nil {
			err = a.errorf(text, "%v", err)
		}
	case blackbox4.Text:
		var after string
		if in.Text, after, err = cutString(text); err != nil {
			err = a.errorf(text, "%v", err)
		} else if after != "" {
			a.warn(after, "the text after the string is ignored")
		}
	case blackbox4.U8, blackbox4.U32:
		o.Value, err = a.unsigned(text)
		if err == nil && o.Value > math.MaxUint8 && (in.Op == blackbox4.SYSCALL || in.Op == blackbox4.REGSYSCALL) {
			err = a.errorf(text, "a syscall's number is 0 to 255")
		}
	default:
		return a.sourceOrDestination(in.Op, field, text)
	}
	return o, err
}

func (a *assembler) sourceOrDestination(op blackbox4.Op, field blackbox4.Field, text string) (blackbox4.Operand, error) {
	if addr, isLabel := a.label(text); isLabel && op == blackbox4.JMP {
		return blackbox4.Operand{Kind: blackbox4.Number, Value: addr}, nil
	}
	o, err := a.operand(text)
	switch {
	case err != nil:
	case field == blackbox4.Destination && !o.Kind.Writable():
		err = a.errorf(text, "this cannot be written to: want a register, [global], VAR n, &n or &register")
	case o.Kind == blackbox4.Number && (op == blackbox4.SHL || op == blackbox4.SHR):
		o.Kind = blackbox4.WideNumber
	}
	return o, err
}
