package library

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/lean"
)

// A Lean is a loaded lean guest. Generated methods call its functions between Begin and End.
type Lean struct {
	machine  *Machine
	state    lean.Machine
	conclude func(cause any) error
	layout   *lean.Layout
	objects  []Object
	order    binary.ByteOrder
	// top is where the stack of a call starts. What has been put lies above it.
	top uint64
}

// NewLean loads a lean program, and returns its machine too. Objects gives the machine's variables and arrays.
func NewLean[M lean.Machine](program *lean.Program[M], objects func(M) []Object, order binary.ByteOrder, opts Options) (*Lean, M, error) {
	var state M
	machine, err := New(program, nil, opts)
	if err != nil {
		return nil, state, err
	}
	state = machine.state.(M)
	return &Lean{
		machine: machine, state: state, layout: &program.Layout, objects: objects(state), order: order,
		conclude: func(cause any) error { return program.Conclude(state, cause) },
		top:      program.Layout.Stack.End,
	}, state, nil
}

// Begin starts a call that pushes some bytes, and returns its stack pointer.
func (l *Lean) Begin(pushed uint64) (sp uint64) {
	l.machine.begin(context.Background())
	if marks := l.state.Marks(); marks != nil {
		// A function only checks the stack where a call from its very top might not fit.
		marks.Cover(l.top, l.layout.Stack.End-l.layout.Deepest+pushed)
	}
	return l.top - pushed
}

// End must be deferred before Begin. It turns the panic that ends a call into its error.
func (l *Lean) End(err *error) {
	if cause := recover(); cause != nil {
		*err = l.conclude(cause)
		if errors.Is(*err, host.ErrFinished) {
			*err = engine.ErrExited
		}
		if marks := l.state.Marks(); marks != nil {
			marks.Unwind(l.top)
		}
	}
	*err = l.machine.end(*err)
}

// Put copies bytes to the top of the stack, out of the way of calls, and returns their address.
func (l *Lean) Put(data []byte) (addr uint64, err error) {
	const alignment = 8
	size := uint64(len(data))
	room := l.top - l.layout.Stack.Start
	if size+alignment > room {
		return 0, fmt.Errorf("%d bytes do not fit on the guest's stack, which has %d free", size, room)
	}
	addr = (l.top - size) &^ (alignment - 1)
	l.state.Marks().Hold(addr, l.top)
	l.top = addr
	_, err = l.WriteAt(data, int64(addr))
	return addr, err
}

// Release takes back all that has been put.
func (l *Lean) Release() {
	l.top = l.layout.Stack.End
	l.state.Marks().Unwind(l.top)
}

// Address is [Machine.Address].
func (l *Lean) Address(label string) (addr uint64, ok bool) { return l.machine.Address(label) }

// Register is [Machine.Register].
func (l *Lean) Register(name string) (value uint64, ok bool) { return l.machine.Register(name) }

// Close is [Machine.Close].
func (l *Lean) Close() error { return l.machine.Close() }
