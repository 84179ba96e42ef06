package host

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// Input returns standard input. Output is flushed whenever a read has to wait.
func (h *Host) Input() *bufio.Reader {
	if h.in == nil {
		h.in = bufio.NewReader(input{h})
	}
	return h.in
}

// A Keyboard is a standard input that a person types into. It is told, before each wait, what the guest wants.
type Keyboard interface {
	io.Reader
	Expect(Reading)
}

// input reads on another goroutine, so that Stop also ends a blocked read.
type input struct{ host *Host }

type readResult struct {
	data []byte
	err  error
}

func (in input) Read(p []byte) (int, error) {
	h := in.host
	h.Flush()
	if h.opts.Stdin == nil || !h.Running() || len(h.unread.data) == 0 && !h.awaitInput(len(p)) {
		return 0, io.EOF
	}
	n := copy(p, h.unread.data)
	if h.unread.data = h.unread.data[n:]; len(h.unread.data) > 0 {
		return n, nil
	}
	if err := h.unread.err; err != nil && !errors.Is(err, io.EOF) {
		h.Stop(fmt.Errorf("cannot read standard input: %w", Cause(err)))
	}
	return n, h.unread.err
}

// awaitInput reads up to size bytes into unread, unless the run is stopped first.
func (h *Host) awaitInput(size int) bool {
	if keyboard, typed := h.opts.Stdin.(Keyboard); typed {
		keyboard.Expect(h.expected)
	}
	if len(h.reading) == 0 {
		h.passLines()
	}
	h.startReading(size)
	select {
	case h.unread = <-h.reading:
		h.reading = nil
		return true
	case <-h.done:
		return false
	}
}

func (h *Host) startReading(size int) {
	if h.reading != nil {
		return
	}
	h.reading = make(chan readResult, 1)
	go func(results chan<- readResult, buf []byte) {
		n, err := h.opts.Stdin.Read(buf)
		results <- readResult{data: buf[:n], err: err}
	}(h.reading, make([]byte, size))
}

// Key returns a byte that a person has typed, if there is one. It waits for any other input, so that a run can be repeated.
func (h *Host) Key() (b byte, ready bool) {
	in := h.Text(AsBytes)
	keyboard, typed := h.opts.Stdin.(Keyboard)
	if b, ready = in.Ready(); ready {
		return b, true
	}
	if !typed && h.opts.PassKeys == nil || h.Input().Buffered()+len(h.unread.data)+len(h.reading) > 0 {
		return in.Next()
	}
	if typed {
		keyboard.Expect(AsBytes)
	} else if h.restoreKeys.Load() == nil {
		restore := h.opts.PassKeys()
		h.restoreKeys.Store(&restore)
	}
	const longestKey = 16
	h.Flush()
	h.startReading(longestKey)
	return 0, false
}

// passLines gives the terminal its echo and line editing back.
func (h *Host) passLines() {
	if restore := h.restoreKeys.Swap(nil); restore != nil {
		(*restore)()
	}
}
