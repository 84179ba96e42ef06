package host

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"sync"
)

const (
	outputSize = 1 << 16
	// outputSlack lets one number be written past the limit without a check.
	outputSlack = 32
)

// output buffers standard output. The guest appends without a lock, and takes
// one only to empty the buffer. So Close can write buf[:used] at any moment:
// a guest that still runs only touches the bytes after them.
type output struct {
	used  int
	limit int
	buf   [outputSize + outputSlack]byte

	mu     sync.Mutex
	closed bool
	err    error
}

// PrintByte writes one byte to standard output.
func (h *Host) PrintByte(b uint8) {
	o := &h.out
	o.buf[o.used] = b
	if o.used++; o.used > o.limit {
		h.Flush()
	}
}

// PrintText writes text to standard output.
func (h *Host) PrintText(text string) { printAll(h, text) }

// PrintBytes writes data to standard output.
func (h *Host) PrintBytes(data []byte) { printAll(h, data) }

func printAll[T string | []byte](h *Host, text T) {
	for len(text) > 0 {
		n := copy(h.out.buf[h.out.used:], text)
		text = text[n:]
		h.out.used += n
		if h.out.used > h.out.limit {
			h.Flush()
		}
	}
}

// PrintInt writes a two's complement number to standard output, in decimal.
func (h *Host) PrintInt(n uint64) {
	const group = 100_000_000
	buf, at := &h.out.buf, h.out.used
	if int64(n) < 0 {
		buf[at] = '-'
		at, n = at+1, -n
	}
	var groups [2]uint64
	count := 0
	for ; n >= group; count++ {
		groups[count], n = n%group, n/group
	}
	digits := eightDigits(n)
	zeros := bits.TrailingZeros64(digits|1<<56) / 8
	binary.LittleEndian.PutUint64(buf[at:], (digits|asciiZeros)>>(8*zeros))
	at += 8 - zeros
	for ; count > 0; count-- {
		binary.LittleEndian.PutUint64(buf[at:], eightDigits(groups[count-1])|asciiZeros)
		at += 8
	}
	h.out.used = at
	if at > h.out.limit {
		h.Flush()
	}
}

const asciiZeros = 0x3030303030303030

// eightDigits spreads n < 10⁸ over eight bytes, leading digit lowest. It
// divides all lanes of the word at once, by 10⁴, then 100, then 10.
func eightDigits(n uint64) uint64 {
	fours := n/10000 | n%10000<<32
	high := fours * 10486 >> 20 & 0x0000007F0000007F
	twos := high | (fours-high*100)<<16
	high = twos * 103 >> 10 & 0x000F000F000F000F
	return high | (twos-high*10)<<8
}

// PrintError writes text to standard error, after all earlier output.
func (h *Host) PrintError(text string) {
	h.Flush()
	if _, err := io.WriteString(h.opts.Stderr, text); err != nil {
		h.Stop(fmt.Errorf("cannot write to standard error: %w", Cause(err)))
	}
}

// Flush empties the output buffer. A failure stops the run.
func (h *Host) Flush() {
	h.out.mu.Lock()
	defer h.out.mu.Unlock()
	h.writeOut()
	h.out.used = 0
}

func (h *Host) closeOutput() error {
	h.out.mu.Lock()
	defer h.out.mu.Unlock()
	h.writeOut()
	h.out.closed = true
	return h.out.err
}

func (h *Host) writeOut() {
	pending := h.out.buf[:h.out.used]
	if len(pending) == 0 || h.out.closed {
		return
	}
	if _, err := h.opts.Stdout.Write(pending); err != nil {
		h.out.closed = true
		h.out.err = fmt.Errorf("cannot write to standard output: %w", Cause(err))
		h.Stop(h.out.err)
	}
}
