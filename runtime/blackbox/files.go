package blackbox

import (
	"encoding/binary"
	"math"

	"github.com/vm2go/vm2go/runtime/host"
)

// OpenFile is the instruction FOPEN.
func (m *Machine) OpenFile(mode, descriptor uint8, name string) bool {
	if !m.CloseFile(descriptor) {
		return false
	}
	file, err := m.Open(name, host.Mode(mode))
	m.files[descriptor] = file
	return err == nil || m.Faultf("cannot open %q: %v", name, err)
}

// CloseFile is the instruction FCLOSE.
func (m *Machine) CloseFile(descriptor uint8) bool {
	file := m.files[descriptor]
	m.files[descriptor] = nil
	return file == nil || m.checkFile("write", file, file.Close())
}

// ReadFile is the instruction FREAD.
func (m *Machine) ReadFile(descriptor uint8) (value uint64, ok bool) {
	file := m.file(descriptor)
	switch {
	case file == nil:
		return 0, false
	case file.Mode != host.Read:
		return 0, m.Faultf("cannot read %q: F%d is open for writing", file.Name, descriptor)
	}
	if !m.Image.WordIO {
		b, found, err := file.Next()
		if !found {
			return math.MaxUint64, m.checkFile("read", file, err)
		}
		return uint64(b), true
	}
	m.word = [8]byte{}
	n, err := file.Fill(m.unit())
	if value = binary.LittleEndian.Uint64(m.word[:]); n == 0 {
		value = math.MaxUint64
	}
	return value, m.checkFile("read", file, err)
}

// WriteFile is the instruction FWRITE.
func (m *Machine) WriteFile(descriptor uint8, value uint64) bool {
	file := m.file(descriptor)
	switch {
	case file == nil:
		return false
	case file.Mode == host.Read:
		return m.Faultf("cannot write %q: F%d is open for reading", file.Name, descriptor)
	}
	binary.LittleEndian.PutUint64(m.word[:], value)
	return m.checkFile("write", file, file.Put(m.unit()))
}

// SeekFile is the instruction FSEEK.
func (m *Machine) SeekFile(descriptor uint8, offset uint64) bool {
	file := m.file(descriptor)
	switch {
	case file == nil:
		return false
	case int64(offset) < 0:
		return m.Faultf("cannot seek in %q to the negative offset %d", file.Name, int64(offset))
	}
	return m.checkFile("seek in", file, file.MoveTo(int64(offset)))
}

// unit returns the part of the transfer buffer that one FREAD or FWRITE moves.
func (m *Machine) unit() []byte {
	if m.Image.WordIO {
		return m.word[:]
	}
	return m.word[:1]
}

func (m *Machine) file(descriptor uint8) *host.File {
	if m.files[descriptor] == nil {
		m.Faultf("descriptor F%d is closed", descriptor)
	}
	return m.files[descriptor]
}

func (m *Machine) checkFile(action string, file *host.File, err error) bool {
	return err == nil || m.Faultf("cannot %s %q: %v", action, file.Name, err)
}
