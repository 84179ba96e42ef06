// Package blackbox4 describes revision 4 of Blackbox to the tools.
package blackbox4

import (
	"github.com/vm2go/vm2go/cmd/internal/machine"
	interp "github.com/vm2go/vm2go/interp/blackbox4"
	"github.com/vm2go/vm2go/runtime/blackbox4"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
)

// Describe returns the machine.
func Describe() *machine.Machine {
	m := &machine.Machine{
		Name: "blackbox4", Title: "Blackbox",
		Interpreter: machine.NewInterpreter(blackbox4.New, interp.Step, func() lean.Machine { return new(blackbox4.Lean) }),
		Watch:       func(m engine.Accessible) machine.CPU { return cpu{m.(*blackbox4.Machine)} },
		Rules:       machine.Frames, Programs: newWriter, Probes: newKit,
	}
	for _, form := range blackbox4.Forms {
		m.Opcodes, m.Instructions = append(m.Opcodes, byte(form.Op)), append(m.Instructions, form.Mnemonic)
	}
	return m
}
