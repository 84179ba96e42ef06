package x366

import "github.com/vm2go/vm2go/runtime/host"

// ReadChar is the syscall READ_CHAR.
func (m *Machine) ReadChar() (char uint16, ok bool) {
	in := m.Text(host.AsBytes)
	if b, ready := in.Ready(); ready {
		return uint16(b), true
	}
	b, _ := in.Next() // The end of input reads as 0.
	return uint16(b), m.Check(m.Err())
}

// ReadInt is the syscall READ_INT.
func (m *Machine) ReadInt() (n uint16, ok bool) {
	in := m.Text(host.AsText)
	var scanner intScanner
	for {
		if b, ok := in.Peek(0); !ok || !scanner.accept(b) {
			break
		}
		in.Ready()
	}
	if !scanner.found || in.RestIsBlank() {
		in.Line(0)
	}
	return scanner.value(), m.Check(m.Err())
}

// ReadString is the syscall READ_STRING.
func (m *Machine) ReadString(buffer, most uint16) (length uint16, ok bool) {
	var room [128]byte
	line := m.Text(host.AsText).AppendLine(room[:0], orAll(most))
	return uint16(len(line)), m.Check(m.Err()) && m.storeText(buffer, line)
}

// An intScanner reads white space, a sign and digits.
type intScanner struct {
	n                        uint16
	started, negative, found bool
}

// accept reports whether a byte belongs to the number.
func (s *intScanner) accept(b byte) bool {
	switch {
	case b-'0' <= 9:
		s.n = s.n*10 + uint16(b-'0')
		s.started, s.found = true, true
	case s.started:
		return false
	case b == '+' || b == '-':
		s.started, s.negative = true, b == '-'
	default:
		return b == ' ' || b == '\t' || b == '\r' || b == '\n'
	}
	return true
}

func (s *intScanner) value() uint16 {
	if s.negative {
		return -s.n
	}
	return s.n
}
