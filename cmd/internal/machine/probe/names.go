package probe

import (
	"fmt"
	"slices"
	"strings"
)

// synonyms gives the other names that an instruction has on some machine.
var synonyms = map[string]string{
	"JZ": "JE", "JNZ": "JNE", "SETZ": "SETE", "SETNZ": "SETNE", "HALT": "HLT", "PRINTREG": "PRINT_REG", "PRINTSTR": "PRINT_STR",
}

// ParseWithout checks names of instructions and syscalls against those that are known, and returns them as a [Request] takes them.
func ParseWithout(names, known []string) (without []string, err error) {
	for _, given := range names {
		name := strings.ToUpper(strings.Join(strings.Fields(given), ""))
		if !slices.Contains(known, name) && synonyms[name] == "" {
			return nil, fmt.Errorf("--without %s: no machine has such an instruction or syscall; one that has only a number is like syscall4", given)
		}
		without = append(without, name, synonyms[name])
	}
	return slices.DeleteFunc(without, func(name string) bool { return name == "" }), nil
}
