package host

import (
	"bufio"
	"unicode/utf16"
	"unicode/utf8"
)

// A Reading is what a guest takes its input for.
type Reading uint8

// The readings. The guest's first decides whether a byte-order mark is heeded.
const (
	AsBytes Reading = iota
	AsText
)

// A TextInput is standard input, however it was saved. It never waits for a
// byte that it does not need, so a terminal's line is not held up.
type TextInput struct {
	source *bufio.Reader
	// undecoded holds bytes of the source that the search for a mark has already taken.
	undecoded []byte
	// unitSize is 2 for UTF-16 and 4 for UTF-32, which are read as UTF-8, and else 1.
	unitSize  int
	bigEndian bool
	// ahead holds what has been decoded, of which the first taken bytes have been consumed.
	ahead []byte
	taken int
	// afterCR is set if a line has just ended in CR, which an LF may yet belong to.
	afterCR bool
}

// Text returns standard input for one of the guest's reads.
func (h *Host) Text(reading Reading) *TextInput {
	h.expected = reading
	if h.text == nil {
		h.openText()
	}
	return h.text
}

func (h *Host) openText() {
	h.text = &TextInput{source: h.Input(), unitSize: 1}
	if h.expected == AsText {
		h.text.dropMark()
	}
}

func (in *TextInput) dropMark() {
	for _, mark := range []struct {
		bytes     string
		unitSize  int
		bigEndian bool
	}{{"\xEF\xBB\xBF", 1, false}, {"\xFF\xFE\x00\x00", 4, false}, {"\xFF\xFE", 2, false}, {"\xFE\xFF", 2, true}, {"\x00\x00\xFE\xFF", 4, true}} {
		matched := 0
		for matched < len(mark.bytes) {
			if b, ok := in.Peek(matched); !ok || b != mark.bytes[matched] {
				break
			}
			matched++
		}
		if matched == len(mark.bytes) {
			in.undecoded, in.ahead = in.ahead[matched:], nil
			in.unitSize, in.bigEndian = mark.unitSize, mark.bigEndian
			return
		}
	}
}

// unit reads one code unit. One that is cut off counts as the end of input.
func (in *TextInput) unit() (unit rune, ok bool) {
	for i := range in.unitSize {
		var b byte
		var err error
		if len(in.undecoded) > 0 {
			b, in.undecoded = in.undecoded[0], in.undecoded[1:]
		} else if b, err = in.source.ReadByte(); err != nil {
			return 0, false
		}
		if in.bigEndian {
			unit = unit<<8 | rune(b)
		} else {
			unit |= rune(b) << (8 * i)
		}
	}
	return unit, true
}

// decode adds at least one character to ahead, and reports whether there was one.
func (in *TextInput) decode() bool {
	const firstLowSurrogate = 0xDC00
	unit, ok := in.unit()
	if ok && in.afterCR && unit == '\n' {
		unit, ok = in.unit()
	}
	if !ok {
		return false
	}
	in.afterCR = false
	if in.unitSize == 1 {
		in.ahead = append(append(in.ahead, byte(unit)), in.undecoded...)
		in.undecoded = nil
		waiting, _ := in.source.Peek(in.source.Buffered()) // Neither of these has to read.
		in.ahead = append(in.ahead, waiting...)
		_, _ = in.source.Discard(len(waiting))
		return true
	}
	for utf16.IsSurrogate(unit) && unit < firstLowSurrogate {
		low, ok := in.unit()
		if whole := utf16.DecodeRune(unit, low); !ok || whole != utf8.RuneError {
			unit = whole
			break
		}
		in.ahead, unit = utf8.AppendRune(in.ahead, utf8.RuneError), low
	}
	in.ahead = utf8.AppendRune(in.ahead, unit)
	return true
}

// Peek returns the byte that i others come before, unless the input ends first.
func (in *TextInput) Peek(i int) (b byte, ok bool) {
	if in.taken+i < len(in.ahead) {
		return in.ahead[in.taken+i], true
	}
	in.ahead = in.ahead[:copy(in.ahead, in.ahead[in.taken:])]
	in.taken = 0
	for len(in.ahead) <= i {
		if !in.decode() {
			return 0, false
		}
	}
	return in.ahead[i], true
}

// Ready consumes a byte if one is at hand. Unlike Next, it is small enough to be inlined.
func (in *TextInput) Ready() (b byte, ok bool) {
	if in.taken >= len(in.ahead) {
		return 0, false
	}
	in.taken++
	return in.ahead[in.taken-1], true
}

// Next consumes a byte, unless the input has ended.
func (in *TextInput) Next() (b byte, ok bool) {
	if b, ok = in.Peek(0); ok {
		in.taken++
	}
	return b, ok
}

// RestIsBlank reports whether the line has nothing left but spaces and tabs.
func (in *TextInput) RestIsBlank() bool {
	const longest = 1 << 20 // An endless line must not take endless memory.
	for i := range longest {
		if b, ok := in.Peek(i); !ok || b != ' ' && b != '\t' {
			return !ok || b == '\n' || b == '\r'
		}
	}
	return false
}

// Line consumes a line that ends in LF, CRLF or CR, and returns at most keep bytes of it, without its end.
func (in *TextInput) Line(keep int) (line []byte) { return in.AppendLine(nil, keep) }

// AppendLine is Line, and appends to a buffer.
func (in *TextInput) AppendLine(line []byte, keep int) []byte {
	for {
		b, ok := in.Ready()
		if !ok {
			b, ok = in.Next()
		}
		if b == '\r' {
			in.afterCR = in.taken == len(in.ahead)
			if !in.afterCR && in.ahead[in.taken] == '\n' {
				in.taken++
			}
		}
		if !ok || b == '\n' || b == '\r' {
			return line
		}
		if keep > 0 {
			line = append(line, b)
			keep--
		}
	}
}
