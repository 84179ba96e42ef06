package blackbox4

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
)

// Magic starts a binary.
const Magic = "bcx"

// A Header is all that a binary has before its code. An image's Data holds it as it is in the file.
type Header struct {
	Globals uint64
	Strings []string
	// Size is that of the header in the file.
	Size uint64
}

// ParseHeader reads the start of a binary.
func ParseHeader(file string) (h Header, err error) {
	number := func() uint64 {
		h.Size += 4
		return uint64(binary.LittleEndian.Uint32([]byte(file[h.Size-4 : h.Size])))
	}
	left := func() uint64 { return uint64(len(file)) - h.Size }
	h.Size = uint64(len(Magic))
	if !strings.HasPrefix(file, Magic) || left() < 8 {
		return h, errors.New("the file is truncated inside its header, or is no Blackbox binary")
	}
	h.Globals = number()
	for i := range number() {
		if left() < 5 || file[h.Size] != 0 {
			return h, fmt.Errorf("string %d is cut off, or does not start with a 0 byte", i)
		}
		h.Size++
		length := number()
		if length > left() {
			return h, fmt.Errorf("string %d is cut off: it has %d bytes, and %d follow", i, length, left())
		}
		h.Strings = append(h.Strings, file[h.Size:][:length])
		h.Size += length
	}
	return h, nil
}

// Encode returns the header as a binary has it.
func (h Header) Encode() string {
	file := binary.LittleEndian.AppendUint32([]byte(Magic), uint32(h.Globals))
	file = binary.LittleEndian.AppendUint32(file, uint32(len(h.Strings)))
	for _, text := range h.Strings {
		file = append(binary.LittleEndian.AppendUint32(append(file, 0), uint32(len(text))), text...)
	}
	return string(file)
}

// Table returns the strings, each with a NUL, and their handles.
func (h Header) Table() (table []byte, handles []uint64) {
	for _, text := range h.Strings {
		handles = append(handles, uint64(len(table)))
		table = append(append(table, text...), 0)
	}
	return table, handles
}
