package generate

import (
	"encoding/binary"
	"math/rand/v2"
)

// FromBytes returns the program whose choices are made by data, two bytes each,
// so that a small change to the data is mostly a small change to the program.
func (g Generator) FromBytes(data []byte) Program {
	return g.write(&byteSource{data, rand.NewPCG(1, 1)}, false)
}

// A byteSource reads random numbers from data, and from rest when that is used up.
type byteSource struct {
	data []byte
	rest rand.Source
}

func (s *byteSource) Uint64() uint64 {
	if len(s.data) < 2 {
		return s.rest.Uint64()
	}
	// A choice is made from the high bits or the low ones, so both must follow the data.
	n := uint64(binary.BigEndian.Uint16(s.data)) * 0x0001_0001_0001_0001
	s.data = s.data[2:]
	return n | 1<<32 // All zeros would be drawn again.
}
