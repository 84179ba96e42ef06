package blackbox4

import (
	"math"
	"strings"

	"github.com/vm2go/vm2go/runtime/host"
)

// Each of these returns false if the run has ended.

// skip consumes the bytes of a set.
func skip(in *host.TextInput, set string) {
	for b, ok := in.Peek(0); ok && strings.IndexByte(set, b) >= 0; b, ok = in.Peek(0) {
		in.Ready()
	}
}

// line consumes input up to and including an LF, and returns at most keep bytes of what comes before that.
func line(in *host.TextInput, keep uint64) (text []byte) {
	for b, ok := in.Next(); ok && b != '\n'; b, ok = in.Next() {
		if uint64(len(text)) < keep {
			text = append(text, b)
		} else if keep > 0 {
			break
		}
	}
	return text
}

// ReadInt is READ.
func (m *Machine) ReadInt() (n uint64, ok bool) {
	in := m.Text(host.AsBytes)
	skip(in, "\t\n\v\f\r ")
	sign, _ := in.Peek(0)
	most := uint64(math.MaxInt64)
	if sign == '-' {
		most++
	}
	if sign == '-' || sign == '+' {
		in.Ready()
	}
	for b, ok := in.Peek(0); ok && b-'0' <= 9; b, ok = in.Peek(0) {
		in.Ready()
		if digit := uint64(b - '0'); n > (most-digit)/10 {
			n = most
		} else {
			n = n*10 + digit
		}
	}
	line(in, 0)
	if sign == '-' {
		n = -n
	}
	return n, m.Check(m.Err())
}

// ReadString is READSTR.
func (m *Machine) ReadString() (handle uint64, ok bool) {
	handle, added := m.addString(string(line(m.Text(host.AsBytes), m.MaxMemory())))
	return handle, m.Check(m.Err()) && (added || m.Check(m.pending.limit))
}

// ReadChar is READCHAR.
func (m *Machine) ReadChar() (char uint64, ok bool) {
	in := m.Text(host.AsBytes)
	skip(in, "\t\n\r ")
	b, _ := in.Next()
	line(in, 0)
	return uint64(b), m.Check(m.Err())
}

// ReadKey is GETKEY.
func (m *Machine) ReadKey() (key uint64, ok bool) {
	key = math.MaxUint64
	if b, ready := m.Key(); ready {
		key = uint64(b)
	}
	return key, m.Check(m.Err())
}
