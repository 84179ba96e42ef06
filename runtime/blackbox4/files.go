package blackbox4

import (
	"errors"
	"fmt"
	"math"

	"github.com/vm2go/vm2go/runtime/host"
)

// A stream is what a descriptor is open on.
type stream uint8

const (
	closed stream = iota
	standardInput
	standardOutput
	standardError
	folder
	regular
)

var standardNames = map[string]stream{"/dev/stdin": standardInput, "/dev/stdout": standardOutput, "/dev/stderr": standardError}

type descriptor struct {
	stream
	file *host.File
	// jammed is set once a file has been misused, until it is sought in.
	jammed bool
}

// BadDescriptor is the cause of using one above 98.
const BadDescriptor = "there is no descriptor above F98"

// OpenFile attempts FOPEN. Here and below, the descriptor must exist.
func (m *Machine) OpenFile(mode, number uint8, name string) bool {
	d := &m.files[number]
	if !m.CloseFile(number) {
		return false
	}
	if d.stream = standardNames[name]; d.stream != closed {
		return true
	}
	if mode > uint8(host.Append) {
		return m.Raise(Invalid, fmt.Sprint("there is no mode ", mode))
	}
	// Writes are made at once, as far as the guest can tell.
	if err := m.FlushFiles(); err != nil {
		return m.Check(err)
	}
	file, err := m.Open(name, host.Mode(mode))
	switch {
	case errors.Is(err, host.ErrFolder) && host.Mode(mode) == host.Read:
		d.stream = folder
	case err != nil:
		return m.Raise(Invalid, fmt.Sprintf("cannot open %q: %v", name, err))
	default:
		*d = descriptor{stream: regular, file: file}
	}
	return true
}

// CloseFile is FCLOSE.
func (m *Machine) CloseFile(number uint8) bool {
	file := m.files[number].file
	m.files[number] = descriptor{}
	return file == nil || m.written(file, file.Close())
}

// written ends the run if the system has lost a write.
func (m *Machine) written(file *host.File, err error) bool {
	return err == nil || m.Faultf("cannot write %q: %v", file.Name, err)
}

func (m *Machine) notOpen(number uint8, use string) bool {
	return m.Raise(Invalid, fmt.Sprintf("descriptor F%d is not open for %s", number, use))
}

// ReadFile attempts FREAD.
func (m *Machine) ReadFile(number uint8) (value uint64, ok bool) {
	var b byte
	found := false
	switch d := &m.files[number]; d.stream {
	case closed, standardOutput, standardError:
		return 0, m.notOpen(number, "reading")
	case standardInput:
		b, found = m.Text(host.AsBytes).Next()
	case regular:
		if !d.jammed && d.file.Mode == host.Read {
			b, found, _ = d.file.Next() // An error jams it too.
		}
		d.jammed = !found
	}
	if !found {
		return math.MaxUint64, true
	}
	return uint64(b), true
}

// WriteFile attempts FWRITE.
func (m *Machine) WriteFile(number, b uint8) bool {
	switch d := &m.files[number]; d.stream {
	case closed, standardInput:
		return m.notOpen(number, "writing")
	case standardOutput:
		m.PrintByte(b)
	case standardError:
		m.ErrorByte(b)
	case regular:
		d.jammed = d.jammed || d.file.Mode == host.Read
		return d.jammed || m.written(d.file, d.file.Put([]byte{b}))
	}
	return true
}

// SeekFile is FSEEK.
func (m *Machine) SeekFile(number uint8, offset uint64) {
	if d := &m.files[number]; d.stream == regular {
		d.jammed = int64(offset) < 0 || d.file.MoveTo(int64(offset)) != nil
	}
}
