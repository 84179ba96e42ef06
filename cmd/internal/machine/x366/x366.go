// Package x366 describes X366 to the tools.
package x366

import (
	"slices"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	interp "github.com/vm2go/vm2go/interp/x366"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
	"github.com/vm2go/vm2go/runtime/x366"
)

// Describe returns the machine.
func Describe() *machine.Machine {
	m := &machine.Machine{
		Name: "x366", Title: "X366",
		Interpreter: machine.NewInterpreter(x366.New, interp.Step, func() lean.Machine { return new(x366.Lean) }),
		Watch:       func(m engine.Accessible) machine.CPU { return cpu{m.(*x366.Machine)} },
		Preserved:   []string{"BP"}, Rules: machine.Addresses,
		Programs: newWriter, Probes: newKit, Instructions: slices.Clone(x366.SyscallNames),
		Flags: map[string]string{"strip": "leave out the debug section, with its lines and labels"},
	}
	for _, form := range x366.Forms {
		m.Opcodes, m.Instructions = append(m.Opcodes, form.Opcode), append(m.Instructions, form.Mnemonic)
	}
	return m
}
