package blackbox4

import (
	"errors"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/vm2go/vm2go/frontend/internal/asm"
	"github.com/vm2go/vm2go/runtime/blackbox4"
)

// numbered parses a name such as R7 or f007.
func numbered(text string, letter byte) (number uint64, fits bool) {
	if len(text) < 2 || text[0]&^' ' != letter {
		return 0, false
	}
	number, err := strconv.ParseUint(text[1:], 10, 64)
	return number, err == nil
}

func descriptorNumber(text string) (number uint64, fits bool) {
	if i := slices.Index([]string{"STDIN", "STDOUT", "STDERR", "stdin", "stdout", "stderr"}, text); i >= 0 {
		return uint64(i % 3), true
	}
	return numbered(text, 'F')
}

func (a *assembler) register(text string) (uint64, error) {
	number, fits := numbered(text, 'R')
	if !fits || number >= blackbox4.NumRegisters {
		return 0, a.errorf(text, "want a register, R0 to R98")
	}
	return number, nil
}

func (a *assembler) descriptor(text string) (uint64, error) {
	number, fits := descriptorNumber(text)
	if !fits || number >= blackbox4.NumRegisters {
		return 0, a.errorf(text, "want a descriptor, such as STDOUT or F3; WRITE has no comma after it")
	}
	return number, nil
}

func (a *assembler) unknown(what, text string, known iter.Seq[string]) error {
	if !a.final {
		return errors.New(what) // Looking for a near name takes time.
	}
	return a.source.Unknown(a.line.within+what, a.source.Point(a.line.number, text), nil, known)
}

func (a *assembler) address(text string) (uint64, error) {
	addr, found := a.label(text)
	if !found {
		return 0, a.unknown("undefined label", text, a.labels.Names)
	}
	return addr, nil
}

func (a *assembler) stringNumber(text string) (uint64, error) {
	number, found := a.strings[strings.TrimPrefix(text, "$")]
	if !found {
		return 0, a.unknown("undefined string", text, asm.Prefixed("$", slices.Values(slices.Sorted(maps.Keys(a.strings)))))
	}
	return number, nil
}

// unsigned evaluates a number whose 32 bits are used as they are.
func (a *assembler) unsigned(text string) (uint64, error) {
	n, err := evaluate(text)
	switch {
	case errors.Is(err, errNotNumber) && text != "" && unicode.IsLetter(rune(text[0])):
		return 0, a.unknown("unknown name", text, a.labels.Names)
	case err != nil:
		return 0, a.errorf(text, "%v", err)
	}
	return uint64(uint32(n)), nil
}

// slot parses what follows & or VAR: a register or a number.
func (a *assembler) slot(text string, direct, indirect blackbox4.Kind) (o blackbox4.Operand, err error) {
	if _, isRegister := numbered(text, 'R'); isRegister {
		o.Kind = indirect
		o.Value, err = a.register(text)
	} else {
		o.Kind = direct
		o.Value, err = a.unsigned(text)
	}
	return o, err
}

// operand takes the first reading that fits.
func (a *assembler) operand(text string) (o blackbox4.Operand, err error) {
	word, rest := cutWord(text)
	descriptor, isDescriptor := descriptorNumber(text)
	register, isRegister := numbered(text, 'R')
	global, isGlobal := a.globals[text]
	addr, isLabel := a.label(text)
	switch {
	case strings.HasPrefix(text, "&"):
		return a.slot(strings.TrimSpace(text[1:]), blackbox4.Heap, blackbox4.HeapAt)
	case strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]"):
		name := strings.TrimSpace(text[1 : len(text)-1])
		if global, isGlobal = a.globals[name]; !isGlobal {
			err = a.unknown("undefined global", name, slices.Values(slices.Sorted(maps.Keys(a.globals))))
		}
		return blackbox4.Operand{Kind: blackbox4.Global, Value: global}, err
	case isDescriptor && descriptor < blackbox4.NumRegisters:
		return blackbox4.Operand{Value: descriptor}, nil
	case isRegister && (register < blackbox4.NumRegisters || !isGlobal && !isLabel):
		o.Value, err = a.register(text)
	case isGlobal:
		return blackbox4.Operand{Kind: blackbox4.GlobalIndex, Value: global}, nil
	case strings.HasPrefix(text, "$"):
		o.Kind = blackbox4.String
		o.Value, err = a.stringNumber(text)
	case strings.EqualFold(word, "VAR") && rest != "":
		return a.slot(rest, blackbox4.Local, blackbox4.LocalAt)
	case isLabel:
		return blackbox4.Operand{Kind: blackbox4.Number, Value: addr}, nil
	default:
		o.Kind = blackbox4.Number
		o.Value, err = a.unsigned(text)
		o.Value = uint64(int32(o.Value))
	}
	return o, err
}
