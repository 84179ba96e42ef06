package probe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/runtime/blackbox"
	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/x366"
)

// synonyms gives the other names that an instruction has on some machine.
var synonyms = map[string]string{
	"JZ": "JE", "JNZ": "JNE", "SETZ": "SETE", "SETNZ": "SETNE", "HALT": "HLT", "PRINTREG": "PRINT_REG", "PRINTSTR": "PRINT_STR",
}

// ParseWithout checks names of instructions and syscalls, and returns them as a [Request] takes them.
func ParseWithout(names []string) (without []string, err error) {
	known := slices.Clone(x366.SyscallNames)
	for _, form := range x366.Forms {
		known = append(known, form.Mnemonic)
	}
	for _, form := range bof.Forms {
		known = append(known, strings.ToUpper(form.Mnemonic))
	}
	for _, form := range blackbox.Forms {
		known = append(known, form.Mnemonic)
	}
	for number := bof.SysSetFrame; number <= bof.SysScreenInfo; number++ {
		known = append(known, fmt.Sprint("SYSCALL", number))
	}
	for _, given := range names {
		name := strings.ToUpper(strings.Join(strings.Fields(given), ""))
		if !slices.Contains(known, name) && synonyms[name] == "" {
			return nil, fmt.Errorf("--without %s: no machine has such an instruction or syscall; one of BOF's is like syscall4", given)
		}
		without = append(without, name, synonyms[name])
	}
	return slices.DeleteFunc(without, func(name string) bool { return name == "" }), nil
}
