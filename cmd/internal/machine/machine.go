// Package machine says what the tools need to know of a machine. A package beneath it
// fills that in for each machine, and package all lists them. No tool names one.
package machine

import (
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/cmd/internal/machine/probe"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/lean"
)

// A Machine is one machine, or one revision of it.
type Machine struct {
	// Name is what --machine takes, and Title what the manual calls all its revisions.
	Name, Title string
	Interpreter
	// Watch describes the instructions of a machine that Interpreter has made.
	Watch func(engine.Accessible) CPU
	// Preserved lists the registers that the calling convention has a function leave as they were.
	Preserved []string
	// Rules says which of the sanitizer's checks fit.
	Rules Rules

	// Programs writes whole programs for the fuzzer, and Probes those for another VM.
	Programs func(*generate.Writer) generate.Style
	Probes   func(*probe.Writer) probe.Kit
	// Opcodes lists what those should cover, and Instructions the names of its instructions and syscalls, in capitals.
	Opcodes      []byte
	Instructions []string
	// Flags holds the help of each flag that only this machine heeds.
	Flags map[string]string
}

// Rules are a set of the sanitizer's checks.
type Rules uint8

const (
	// Addresses is for a machine whose registers can point to bytes of memory.
	Addresses Rules = iota + 1
	// Slots is for one whose memory is a stack of slots.
	Slots
	// Frames is for one that has frames of slots too, which start with what earlier ones have left.
	Frames
)

// An Interpreter runs one kind of machine.
type Interpreter struct {
	// Quick calls the machine's own Step directly, which is what bench times. General is for a tool to wrap.
	Quick   func(engine.Image) engine.Loader
	General engine.Program[engine.Machine]
	// Lean returns a machine for the evaluator to run a lean translation on.
	Lean func() lean.Machine
}

// NewInterpreter ties a machine's runtime to its interpreter.
func NewInterpreter[M engine.Machine](create func(engine.Core) (M, error), step func(M), newLean func() lean.Machine) Interpreter {
	return Interpreter{
		Quick: func(image engine.Image) engine.Loader {
			return &engine.Program[M]{Image: image, New: create, Step: step}
		},
		General: engine.Program[engine.Machine]{
			New:  func(core engine.Core) (engine.Machine, error) { return create(core) },
			Step: func(m engine.Machine) { step(m.(M)) },
		},
		Lean: newLean,
	}
}

// Family returns the machine's name without its revision.
func (m *Machine) Family() string { return strings.ToLower(m.Title) }

// Generator returns what writes its programs.
func (m *Machine) Generator() generate.Generator {
	return generate.Generator{Machine: m.Name, Start: m.Programs}
}

// Prober returns what writes its probes.
func (m *Machine) Prober() probe.Prober { return probe.Prober{Machine: m.Name, Kit: m.Probes} }
