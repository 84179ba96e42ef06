package library

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// A Machine is a loaded guest whose functions can be called. It serves one goroutine at a time.
type Machine struct {
	guest      *engine.Guest
	state      engine.Accessible
	callable   engine.SymbolTable
	convention engine.Convention
	watchdog   *watchdog
	// unwound holds the stack as it was before a call that failed, for the next call to start from.
	unwound []engine.Register
}

// New loads a program whose loops poll the host. Callable lists the labels that its translated code can be entered at.
func New(program engine.Loader, callable engine.SymbolTable, opts Options) (*Machine, error) {
	if err := checkGo(runtime.Version()); err != nil {
		return nil, err
	}
	guest, err := program.Load(host.New(opts.forHost()), 0)
	if err != nil {
		return nil, err
	}
	m := &Machine{guest: guest, state: guest.Machine(), callable: callable, watchdog: &watchdog{timeout: opts.Timeout}}
	m.convention = m.state.Convention()
	runtime.AddCleanup(m, (*watchdog).release, m.watchdog)
	return m, nil
}

// Call puts the arguments into the registers, runs the function at a label,
// and returns the first register's value at its return.
//
// The error is a *Fault, a *Limit, ErrExited, that of ctx or of a stream, or says why the call
// cannot be made. The machine then stays as it was at that moment. The next call starts with
// the stack that this one started with.
func (m *Machine) Call(ctx context.Context, label string, args ...uint64) (uint64, error) {
	addr, callable := m.callable.Address(label)
	convention := &m.convention
	known := callable
	if !callable {
		_, known = m.Address(label)
	}
	switch {
	case !known:
		return 0, fmt.Errorf("the guest has no label %q", label)
	case !callable:
		return 0, fmt.Errorf("the guest never calls %q: emit it with --export %s", label, label)
	case len(args) > len(convention.Arguments):
		return 0, fmt.Errorf("%d arguments for %s, and only %d registers take one", len(args), label, len(convention.Arguments))
	case ctx.Err() != nil:
		return 0, ctx.Err()
	}
	for _, r := range m.unwound {
		m.state.SetRegister(r.Name, r.Value)
	}
	m.unwound = m.unwound[:0]
	for _, name := range convention.Stack {
		value, _ := m.Register(name) // The machine has named it.
		m.unwound = append(m.unwound, engine.Register{Name: name, Value: value})
	}
	for i, arg := range args {
		m.state.SetRegister(convention.Arguments[i], arg)
	}
	if err := m.run(ctx, addr); err != nil {
		return 0, err
	}
	m.unwound = m.unwound[:0]
	result, _ := m.Register(convention.Arguments[0])
	return result, nil
}

func (m *Machine) run(ctx context.Context, addr uint64) error {
	m.begin(ctx)
	return m.end(m.guest.Call(addr))
}

func (m *Machine) begin(ctx context.Context) {
	m.guest.Restart()
	m.watchdog.begin(ctx, m.guest.Host)
}

// end takes the error of a call, and adds that of writing out what it has printed.
func (m *Machine) end(end error) error {
	m.watchdog.end()
	if err := m.guest.Sync(); err != nil && !errors.Is(err, end) {
		return errors.Join(end, err)
	}
	return end
}

// Address returns the address of a label.
func (m *Machine) Address(label string) (addr uint64, ok bool) {
	return m.guest.Image.Symbols.Address(label)
}

// Register returns the value of a register or a flag, whatever the case of its name.
func (m *Machine) Register(name string) (value uint64, ok bool) { return m.state.Register(name) }

// SetRegister sets a register to as much of a value as it holds, and reports whether there is such a register.
func (m *Machine) SetRegister(name string, value uint64) (ok bool) {
	m.unwound = slices.DeleteFunc(m.unwound, func(r engine.Register) bool { return strings.EqualFold(r.Name, name) })
	return m.state.SetRegister(name, value)
}

// ReadAt reads the guest's memory at an address. It implements [io.ReaderAt], so the end of memory is [io.EOF].
func (m *Machine) ReadAt(p []byte, addr int64) (int, error) {
	n, err := m.state.ReadAt(p, addr)
	if err != nil && addr >= 0 {
		err = io.EOF
	}
	return n, err
}

// WriteAt writes the guest's memory at an address. It implements [io.WriterAt].
func (m *Machine) WriteAt(p []byte, addr int64) (int, error) { return m.state.WriteAt(p, addr) }

// Close closes the files that the guest has left open. A guest that opens none need not be closed.
func (m *Machine) Close() error { return m.guest.Close() }
