package blackbox4

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"time"
)

// ClearScreen is what CLRSCR prints.
const ClearScreen = "\x1b[2J\x1b[H"

// ErrorByte is EPRINTCHAR.
func (m *Machine) ErrorByte(b uint8) { m.PrintError(string([]byte{b})) }

// ErrorInt is EPRINTREG.
func (m *Machine) ErrorInt(n uint64) { m.PrintError(strconv.FormatInt(int64(n), 10)) }

func (m *Machine) text(handle uint32) (text []byte, ok bool) {
	if uint64(handle) >= uint64(len(m.strings)) {
		return nil, m.Raise(Invalid, fmt.Sprintf("the handle %d is outside the table of strings", handle))
	}
	text = m.strings[handle:]
	return text[:bytes.IndexByte(text, 0)], true
}

// PrintString attempts PRINTSTR.
func (m *Machine) PrintString(handle uint32) bool {
	text, ok := m.text(handle)
	m.PrintBytes(text)
	return ok
}

// ErrorString attempts EPRINTSTR.
func (m *Machine) ErrorString(handle uint32) bool {
	text, ok := m.text(handle)
	if ok {
		m.PrintError(string(text))
	}
	return ok
}

// DumpRegister prints one line of DUMPREGS.
func (m *Machine) DumpRegister(number uint8, value uint64) {
	m.PrintText(fmt.Sprintf("%s: %d\n", RegisterName(int(number)), int64(value)))
}

// addString attempts to append to the table. The heap counts by its capacity, which every engine knows.
func (m *Machine) addString(text string) (handle uint64, ok bool) {
	if err := m.reserve(m.Capacity-FirstCapacity, uint64(len(text))+1); err != nil {
		return 0, m.fail(failure{limit: err})
	}
	handle = uint64(len(m.strings))
	m.strings = append(append(m.strings, text...), 0)
	return handle, true
}

// ArgumentCount is GETARGC.
func (m *Machine) ArgumentCount() uint64 { return 2 + uint64(len(m.Args())) }

// Argument attempts GETARG.
func (m *Machine) Argument(number uint64) (handle uint64, ok bool) {
	if number >= m.ArgumentCount() {
		return 0, m.Raise(Invalid, fmt.Sprint("there is no argument ", number))
	}
	return m.addString(append([]string{"blackbox", m.Image.Name}, m.Args()...)[number])
}

// Environment attempts GETENV.
func (m *Machine) Environment(name string) (handle uint64, ok bool) {
	value, set := m.Variable(name)
	if !set {
		return 0, m.Raise(NoSuchVariable, fmt.Sprintf("the variable %q is not set, or --env does not name it", name))
	}
	return m.addString(value)
}

// Exec is EXEC, which only ends the run.
func (m *Machine) Exec() bool { return m.Faultf("a guest may not start other programs") }

// SleepMillis is SLEEP. It returns false if the run has ended.
func (m *Machine) SleepMillis(millis uint64) bool {
	const longest = math.MaxInt64 / int64(time.Millisecond)
	return m.Check(m.Sleep(time.Duration(min(max(int64(millis), 0), longest)) * time.Millisecond))
}

// Between is RAND.
func (m *Machine) Between(a, b uint64) uint64 {
	low, high := min(int64(a), int64(b)), max(int64(a), int64(b))
	n := m.Random()
	if count := uint64(high-low) + 1; count != 0 {
		n %= count
	}
	return uint64(low) + n
}
