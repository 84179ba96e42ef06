// Package bof describes Boundless Fusion to the tools.
package bof

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	interp "github.com/vm2go/vm2go/interp/bof"
	"github.com/vm2go/vm2go/runtime/bof"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
)

// Describe returns the machine.
func Describe() *machine.Machine {
	m := &machine.Machine{
		Name: "bof", Title: "BOF",
		Interpreter: machine.NewInterpreter(bof.New, interp.Step, func() lean.Machine { return new(bof.Lean) }),
		Watch:       func(m engine.Accessible) machine.CPU { return cpu{m.(*bof.Machine)} },
		Rules:       machine.Addresses, Programs: newWriter, Probes: newKit,
		Flags: map[string]string{"packed": "write the manual's packed layout, not the original's padded one"},
	}
	for _, form := range bof.Forms {
		m.Opcodes, m.Instructions = append(m.Opcodes, form.Opcode), append(m.Instructions, strings.ToUpper(form.Mnemonic))
	}
	for number := bof.SysSetFrame; number <= bof.SysScreenInfo; number++ {
		m.Instructions = append(m.Instructions, fmt.Sprint("SYSCALL", number))
	}
	return m
}
