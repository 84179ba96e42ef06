package wasm

import (
	"encoding/binary"
	"errors"
)

var errMalformed = errors.New("the WebAssembly module is malformed")

// A reader decodes the binary format. After an error it has no more data and reads zeros.
type reader struct {
	data []byte
	err  error
}

func (r *reader) fail(err error) {
	if r.data = nil; r.err == nil {
		r.err = err
	}
}

func (r *reader) more() bool { return len(r.data) > 0 }

func (r *reader) take(n uint64) []byte {
	if n > uint64(len(r.data)) {
		r.fail(errMalformed)
		return nil
	}
	taken := r.data[:n:n]
	r.data = r.data[n:]
	return taken
}

func (r *reader) byte() byte {
	if b := r.take(1); b != nil {
		return b[0]
	}
	return 0
}

func (r *reader) unsigned() uint64 {
	value, size := binary.Uvarint(r.data)
	if size <= 0 {
		r.fail(errMalformed)
		return 0
	}
	r.take(uint64(size))
	return value
}

// signed is not binary.Varint, which zigzags where WebAssembly extends the sign.
func (r *reader) signed() int64 {
	var value int64
	for shift := 7; ; shift += 7 {
		b := r.byte()
		if value |= int64(b&0x7F) << (shift - 7); b < 0x80 {
			unused := max(64-shift, 0)
			return value << unused >> unused
		}
	}
}

// count reads the length of a vector, each of whose elements takes a byte or more.
func (r *reader) count() int {
	n := r.unsigned()
	if n > uint64(len(r.data)) {
		r.fail(errMalformed)
		return 0
	}
	return int(n)
}

// sized reads bytes that follow their length.
func (r *reader) sized() []byte { return r.take(r.unsigned()) }

func appendUnsigned[T int | int64](out []byte, value T) []byte {
	return binary.AppendUvarint(out, uint64(value))
}

func appendSigned(out []byte, value int64) []byte {
	for ; value < -0x40 || value >= 0x40; value >>= 7 {
		out = append(out, byte(value)|0x80)
	}
	return append(out, byte(value)&0x7F)
}

func appendSized(out, data []byte) []byte { return append(appendUnsigned(out, len(data)), data...) }
