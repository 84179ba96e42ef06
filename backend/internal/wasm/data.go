package wasm

import (
	"math"
	"slices"

	"github.com/pierrec/lz4/v4"
)

const pageSize = 1 << 16

// A segment is data with the address that it is loaded at.
type segment struct {
	address int64
	data    []byte
}

func (s segment) end() int64 { return s.address + int64(len(s.data)) }

// packData replaces the data segments with one block of LZ4, and adds a start
// function that unpacks it. It leaves a module alone where that cannot work, or gains nothing.
func (m *module) packData() error {
	image, ok := m.dataImage()
	if !ok || m.find(startID) != nil {
		return nil
	}
	packed := make([]byte, lz4.CompressBlockBound(len(image.data)))
	size, err := (&lz4.CompressorHC{Level: lz4.Level1}).CompressBlock(image.data, packed)
	if err != nil {
		return err
	}
	// The block ends just past the image and is unpacked over itself, so it needs no
	// memory of its own. The margin is the most that any tail of it can be longer than
	// what it unpacks to, so writing never overtakes reading.
	margin := int64(size/255 + 32)
	block := segment{image.end() + margin - int64(size), packed[:size]}
	if size >= len(m.find(dataID).body) || block.end() > min(m.memorySize(), math.MaxInt32) {
		return nil
	}
	start := section{startID, appendUnsigned(nil, m.addFunction(signature{}, unpacker(block, image)))}
	after := slices.IndexFunc(m.sections, func(s section) bool { return s.id > startID })
	m.sections = slices.Insert(m.sections, after, start)
	m.find(dataID).body = encodeSegments(block)
	return nil
}

// dataImage returns one segment that loads what all the module's do.
func (m *module) dataImage() (image segment, ok bool) {
	segments := m.segments()
	if segments == nil {
		return image, false
	}
	low, high := segments[0].address, segments[0].end()
	for _, s := range segments {
		low, high = min(low, s.address), max(high, s.end())
	}
	if low < 0 || low == high || high > m.memorySize() {
		return image, false
	}
	image = segment{low, make([]byte, high-low)}
	for _, s := range segments {
		copy(image.data[s.address-low:], s.data)
	}
	return image, true
}

// segments returns nil unless every segment is loaded at a constant address.
func (m *module) segments() []segment {
	const active = 0
	data := m.find(dataID)
	if data == nil {
		return nil
	}
	var segments []segment
	r := &reader{data: data.body}
	for range r.count() {
		if r.unsigned() != active {
			return nil
		}
		address := decodeCode(r)
		s := segment{address[0].arg, r.sized()}
		if !startsWithOps(address, i32Const, end) || r.err != nil {
			return nil
		}
		segments = append(segments, s)
	}
	return segments
}

func encodeSegments(segments ...segment) []byte {
	out := appendUnsigned(nil, len(segments))
	for _, s := range segments {
		out = appendSized(appendCode(append(out, 0), []instruction{with(i32Const, s.address), plain(end)}), s.data)
	}
	return out
}

// memorySize returns the initial size of the module's first memory, or 0 if it has none.
func (m *module) memorySize() int64 {
	memory := m.find(memoryID)
	if memory == nil {
		return 0
	}
	r := &reader{data: memory.body}
	r.count()
	r.byte() // whether it has a maximum
	return int64(uint32(r.unsigned())) * pageSize
}
