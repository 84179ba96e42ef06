package debug

import (
	"errors"
	"fmt"
	"io"

	"github.com/vm2go/vm2go/runtime/host"
)

// An input is the guest's standard input. It keeps what it has given, for a restart to give again.
type input struct {
	s *Session
	// source is nil if the user is asked.
	source io.Reader
	given  []byte
	at     int
	// ended is set by Ctrl-D, until the next command. One syscall may read several times, and must not ask again.
	ended bool
}

func (in *input) Read(p []byte) (n int, err error) {
	switch {
	case in.at < len(in.given):
	case in.source != nil:
		n, err = in.source.Read(p)
		in.given = append(in.given, p[:n]...)
	case in.ended:
		return 0, io.EOF
	default:
		in.s.out.endLine()
		var line string
		if line, err = in.s.Console.ReadLine("input> ", nil); err == nil {
			in.given = append(in.given, line+"\n"...)
		}
		in.ended = errors.Is(err, io.EOF)
	}
	n = copy(p, in.given[in.at:])
	in.at += n
	return n, err
}

// A lineWriter lets the debugger start a line of its own, whatever the guest has printed.
type lineWriter struct {
	stream  io.Writer
	midLine bool
	err     error
}

func (w *lineWriter) Write(p []byte) (int, error) {
	n, err := w.stream.Write(p)
	if n > 0 {
		w.midLine = p[n-1] != '\n'
	}
	if err != nil {
		w.err = fmt.Errorf("cannot write to standard output: %w", host.Cause(err))
	}
	return n, err
}

func (w *lineWriter) endLine() {
	if w.midLine {
		fmt.Fprintln(w)
	}
}
