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

// input reads on another goroutine, so that Stop also ends a blocked read.
type input struct{ host *Host }

func (in input) Read(p []byte) (int, error) {
	h := in.host
	h.Flush()
	if h.opts.Stdin == nil || !h.Running() {
		return 0, io.EOF
	}
	type result struct {
		data []byte
		err  error
	}
	results := make(chan result, 1)
	go func(buf []byte) {
		n, err := h.opts.Stdin.Read(buf)
		results <- result{buf[:n], err}
	}(make([]byte, len(p)))
	select {
	case r := <-results:
		if r.err != nil && !errors.Is(r.err, io.EOF) {
			h.Stop(fmt.Errorf("cannot read standard input: %w", Cause(r.err)))
		}
		return copy(p, r.data), r.err
	case <-h.done:
		return 0, io.EOF
	}
}
