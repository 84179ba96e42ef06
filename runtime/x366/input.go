package x366

import (
	"strings"

	"github.com/vm2go/vm2go/runtime/host"
)

// ReadChar is the syscall READ_CHAR.
func (m *Machine) ReadChar() (char uint16, ok bool) {
	b, _ := m.Text(host.AsBytes).Next() // The end of input reads as 0.
	return uint16(b), m.Check(m.Err())
}

// ReadInt is the syscall READ_INT.
func (m *Machine) ReadInt() (n uint16, ok bool) {
	in := m.Text(host.AsText)
	n, found := scanInt(func(set string) (byte, bool) {
		if b, ok := in.Peek(0); !ok || strings.IndexByte(set, b) < 0 {
			return 0, false
		}
		return in.Next()
	})
	if !found || in.RestIsBlank() {
		in.Line(0)
	}
	return n, m.Check(m.Err())
}

// ReadString is the syscall READ_STRING.
func (m *Machine) ReadString(buffer, most uint16) (length uint16, ok bool) {
	line := m.Text(host.AsText).Line(orAll(most))
	return uint16(len(line)), m.Check(m.Err()) && m.storeText(buffer, line)
}
