package x366

import (
	"bytes"
	"strings"
	"time"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

const failed = 0xFFFF

// text returns the string at addr. If memory ends before a NUL, it faults and
// returns what there is.
func (m *Machine) text(addr uint16) ([]byte, bool) {
	text, _, ended := bytes.Cut(m.From(addr), []byte{0})
	m.Reads(uint64(addr), uint64(len(text))+uint64(engine.Bit(ended)))
	return text, ended || m.outside("string byte", addr+uint16(len(text)))
}

// storeText stores text and a NUL, byte by byte.
func (m *Machine) storeText(addr uint16, text []byte) bool {
	text = append(text, 0)
	// A watcher is told of each byte, and so is the reader of a fault.
	if room := m.From(addr); addr >= m.ReadOnlyEnd && len(room) >= len(text) && m.OnStore == nil {
		m.Wrote(uint64(addr), uint64(copy(room, text)))
		return true
	}
	for i, b := range text {
		if !m.Store(addr+uint16(i), 1, uint16(b)) {
			return false
		}
	}
	return true
}

// PrintString is the syscall PRINT_STRING.
func (m *Machine) PrintString(addr uint16) bool {
	text, ok := m.text(addr)
	m.PrintBytes(text)
	return ok
}

// orAll turns a length of 0 into one that no buffer in memory reaches.
func orAll(length uint16) int {
	if length == 0 {
		return VideoEnd
	}
	return int(length)
}

// Atoi is the syscall ATOI.
func (m *Machine) Atoi(addr uint16) (n, end uint16, ok bool) {
	var scanner intScanner
	for ; ; addr++ {
		b, ok := m.Load(addr, 1)
		if ok {
			m.Reads(uint64(addr), 1)
		}
		if !ok || !scanner.accept(byte(b)) {
			return scanner.value(), addr, ok
		}
	}
}

// ReadFile is the syscall READ_FILE.
func (m *Machine) ReadFile(nameAt, buffer, most uint16) (length uint16, ok bool) {
	name, ok := m.text(nameAt)
	if !ok {
		return 0, false
	}
	file, err := m.Open(strings.TrimLeft(string(name), "/"), host.Read)
	if err != nil {
		return failed, true
	}
	data := make([]byte, orAll(most))
	n, err := file.Fill(data)
	if closeErr := file.Close(); err != nil || closeErr != nil {
		return failed, true
	}
	return uint16(n), m.storeText(buffer, data[:n])
}

// SleepMillis is the syscall SLEEP.
func (m *Machine) SleepMillis(millis uint16) bool {
	return m.Check(m.Sleep(time.Duration(millis) * time.Millisecond))
}
