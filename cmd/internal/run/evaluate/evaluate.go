// Package evaluate executes IR in this process, in the place of the Go that the
// back end would make of it. A translation can then be checked with no go build,
// and between any two passes.
//
// It works on the real runtime: the engine enters its functions, and it reaches
// registers and host methods by the names that generated code uses. Unlike that
// code it trusts nothing, and ends the run with a [Violation] as soon as the IR
// claims something that is not so.
package evaluate

import (
	"fmt"
	"reflect"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A Violation ends a run whose IR has broken a rule that generated Go relies on.
type Violation struct {
	// Func and PC say where.
	Func string
	PC   uint64
	Rule string
}

func (v *Violation) Error() string { return fmt.Sprintf("in %s at 0x%04X, %s", v.Func, v.PC, v.Rule) }

// An evaluator serves one run.
type evaluator struct {
	lifted  *guest.Lifted
	machine engine.Machine
	core    *engine.Core
	homes   map[*ir.Reg]reflect.Value
	methods map[string]reflect.Value
	// fuel is how many more blocks may be entered.
	fuel uint64
	// spare holds the value tables of activations that have ended.
	spare [][]uint64
	// before is scratch space for the memory ahead of a host call.
	before []byte
	// counts, if not nil, tells how often each block has run.
	counts map[*ir.Block]uint64
	// In a lean run, objects holds the variables and arrays, and pc is the latest instruction.
	objects map[*ir.Object][]uint64
	pc      uint64
}

// Program returns an interpreted program with the IR as its translated code, for
// one run. The interpreter takes steps instructions to end it, which bounds how
// long the IR may go on.
func Program(interpreted engine.Program[engine.Machine], lifted *guest.Lifted, steps uint64) *engine.Program[engine.Machine] {
	return Counting(interpreted, lifted, steps, nil)
}

// Counting is Program, and counts the runs of each block.
func Counting(interpreted engine.Program[engine.Machine], lifted *guest.Lifted, steps uint64, counts map[*ir.Block]uint64) *engine.Program[engine.Machine] {
	e := newEvaluator(lifted, steps, counts)
	program := interpreted
	program.Code = engineSpans(lifted.Code)
	program.New = func(core engine.Core) (engine.Machine, error) {
		machine, err := interpreted.New(core)
		if err == nil {
			e.machine, e.core = machine, machine.Shared()
		}
		return machine, err
	}
	program.Step = func(machine engine.Machine) {
		if e.burn() {
			interpreted.Step(machine)
		} else {
			e.core.Check(&Violation{"the interpreter", e.core.PC, neverEnds})
		}
	}
	for _, f := range lifted.Funcs {
		switch f.Kind {
		case ir.Start:
			program.Start = func(engine.Machine) { e.enter(f, lifted.Code, nil) }
		case ir.Routine:
			program.Routines = append(program.Routines, engine.Routine[engine.Machine]{
				Run:     func(_ engine.Machine, entry uint64) { e.enter(f, f.Code, []uint64{entry}) },
				Entries: f.Entries,
				Code:    engineSpans(f.Code),
			})
		}
	}
	return &program
}

func newEvaluator(lifted *guest.Lifted, steps uint64, counts map[*ir.Block]uint64) *evaluator {
	const blocksPerStep, spareBlocks = 16, 10_000
	return &evaluator{
		lifted:  lifted,
		counts:  counts,
		homes:   map[*ir.Reg]reflect.Value{},
		methods: map[string]reflect.Value{},
		fuel:    blocksPerStep*steps + spareBlocks,
	}
}

const neverEnds = "the run goes on long after the interpreter's has ended"

func engineSpans(spans []ir.Span) (converted []engine.Span) {
	for _, span := range spans {
		converted = append(converted, engine.Span(span))
	}
	return converted
}

// burn pays for one block or one interpreted instruction, if it can.
func (e *evaluator) burn() bool {
	if e.fuel == 0 {
		return false
	}
	e.fuel--
	return true
}

// enter runs a function for the engine. It was lifted from the bytes in code.
func (e *evaluator) enter(f *ir.Func, code []ir.Span, args []uint64) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *Violation:
			e.core.Check(cause)
		default:
			panic(cause)
		}
	}()
	for _, span := range code {
		if string(e.machine.Code()[span.Start:span.End]) != e.core.Image.Bytes[span.Start:span.End] {
			panic(&Violation{f.Name, e.core.PC, "translated code runs although its bytes have changed"})
		}
	}
	e.call(f, args)
}

// violate ends the run. The panic goes no further than enter.
func violate(v *ir.Value, format string, args ...any) {
	panic(&Violation{v.Block.Func.Name, v.PC, fmt.Sprintf(format, args...)})
}

func (e *evaluator) home(r *ir.Reg) reflect.Value {
	home, known := e.homes[r]
	if !known {
		home = reflect.ValueOf(e.machine).Elem().FieldByName(r.Field)
		if r.Indexed {
			home = home.Index(r.Index)
		}
		e.homes[r] = home
	}
	return home
}

func (e *evaluator) get(r *ir.Reg) uint64 { return e.home(r).Uint() & r.Type.Mask() }

func (e *evaluator) set(r *ir.Reg, n uint64) { e.home(r).SetUint(n) }
