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
	if h.reading == nil {
		h.reading = make(chan readResult, 1)
		go func(results chan<- readResult, buf []byte) {
			n, err := h.opts.Stdin.Read(buf)
			results <- readResult{data: buf[:n], err: err}
		}(h.reading, make([]byte, size))
	}
	select {
	case h.unread = <-h.reading:
		h.reading = nil
		return true
	case <-h.done:
		return false
	}
}
