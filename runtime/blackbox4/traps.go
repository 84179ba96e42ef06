package blackbox4

import (
	"fmt"

	"github.com/vm2go/vm2go/runtime/engine"
)

// The faults.
const (
	ReadDenied = iota
	WriteDenied
	NoSuchSyscall
	WrongMode
	DivisionByZero
	Invalid
	NoSuchVariable
	// NoFault is the current fault outside a handler.
	NoFault = 8
)

// The causes that translated code knows too.
const (
	ByZero       = "division by zero"
	BadRegister  = "there is no register above R98"
	BadGlobal    = "there is no such global"
	BadString    = "there is no such string"
	OutsideFrame = "the slot is outside the current frame"
	OutsideHeap  = "the slot is outside the heap"
	EmptyHeap    = "stack underflow: the heap is empty"
	NoCall       = "RET has no call to return from"
	BadReference = "the slot is in neither the caller's frame nor this one"
	BadTarget    = "the target is outside the code"
	BadStream    = "WRITE takes only STDOUT or STDERR"
	BadFault     = "there is no fault above 7"
)

type traps struct {
	Protected bool
	// Fault is the current one.
	Fault uint64
	// The handlers' addresses are stored plus 1, so that 0 is none.
	onSyscall                  [256]uint64
	onFault                    [NoFault]uint64
	syscallReturn, faultReturn uint64
	pending                    failure
}

// A failure is why an attempt has failed: a fault, or a limit that no handler sees.
type failure struct {
	number uint8
	cause  string
	limit  error
}

func (m *Machine) fail(f failure) bool {
	m.pending = f
	return false
}

// Raise fails an attempt with a fault.
func (m *Machine) Raise(number uint8, cause string) bool {
	return m.fail(failure{number: number, cause: cause})
}

// Deliver follows an attempt that has failed. It returns the handler to go to, or else ends the run.
func (m *Machine) Deliver(returnTo uint64) (handler uint64, ok bool) {
	switch f := m.pending; {
	case f.limit != nil:
		return 0, m.Check(f.limit)
	case m.onFault[f.number] == 0:
		return 0, m.Faultf("%s (fault %d)", f.cause, f.number)
	default:
		m.Fault, m.faultReturn, m.Protected = uint64(f.number), returnTo, false
		return m.onFault[f.number] - 1, true
	}
}

// InMode attempts an instruction that needs one mode.
func (m *Machine) InMode(protected uint8) bool {
	switch {
	case engine.Bit(m.Protected) == protected:
		return true
	case m.Protected:
		return m.Raise(WrongMode, "the instruction is privileged, and the mode is protected")
	}
	return m.Raise(WrongMode, "SYSCALL is only for protected mode")
}

// Syscall attempts SYSCALL, and returns its handler.
func (m *Machine) Syscall(number uint8, returnTo uint64) (handler uint64, ok bool) {
	if m.onSyscall[number] == 0 {
		return 0, m.Raise(NoSuchSyscall, fmt.Sprintf("syscall %d has no handler", number))
	}
	m.syscallReturn, m.Protected = returnTo, false
	return m.onSyscall[number] - 1, true
}

// SyscallReturn is SYSRET, and returns where it goes.
func (m *Machine) SyscallReturn() uint64 {
	m.Protected = true
	return m.syscallReturn
}

// FaultReturn attempts FAULTRET, and returns where it goes.
func (m *Machine) FaultReturn() (addr uint64, ok bool) {
	if m.Fault == NoFault {
		return 0, m.Raise(Invalid, "FAULTRET has no fault to return from")
	}
	m.Fault, m.Protected = NoFault, true
	return m.faultReturn, true
}

// DropPrivilege is DROPPRIV.
func (m *Machine) DropPrivilege() { m.Protected = true }

// HandleSyscall is REGSYSCALL.
func (m *Machine) HandleSyscall(number uint8, addr uint64) { m.onSyscall[number] = addr + 1 }

// HandleFault is REGFAULT, for a fault that there is.
func (m *Machine) HandleFault(number uint8, addr uint64) { m.onFault[number] = addr + 1 }

// Mode is GETMODE.
func (m *Machine) Mode() uint64 { return uint64(engine.Bit(!m.Protected)) }

// CurrentFault is GETFAULT.
func (m *Machine) CurrentFault() uint64 { return m.Fault }
