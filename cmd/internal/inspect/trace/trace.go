// Package trace writes a line for each instruction that a guest executes.
package trace

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/host"
)

// A Point is a place in a run: a step, or when the instruction at an address is reached. The zero Point is none.
type Point struct {
	step, addr uint64
	located    bool
}

// ParsePoint takes a number for a step, and anything else for a place in the program.
func ParsePoint(listing *watch.Listing, text string) (p Point, err error) {
	if text == "" {
		return p, nil
	}
	if step, err := strconv.ParseUint(text, 10, 64); err == nil {
		return Point{step: max(step, 1)}, nil
	}
	p.addr, err = listing.Locate(text)
	p.located = true
	return p, err
}

func (p Point) reached(step, addr uint64) bool {
	return p.located && addr == p.addr || p.step != 0 && step >= p.step
}

// A Tracer traces one run.
type Tracer struct {
	// From and To are the first and the last instruction to show.
	From, To Point
	// Calls keeps only calls and returns.
	Calls, JSON bool
	// Interleaved is set if the trace may be read along with the guest's output.
	Interleaved bool
	Out         io.Writer

	r       *watch.Recorder
	changes watch.Changes
	begun   bool
	over    bool
	mu      sync.Mutex // A stopped guest may still be writing.
	out     *bufio.Writer
}

var traceStart = regexp.MustCompile(`^( *\d+  \S|\{"version":\d+,"step":)`)

// IsTrace reports whether a file holds an earlier trace.
func IsTrace(data []byte) bool { return traceStart.Match(data) }

// Attach is for [watch.Program].
func (t *Tracer) Attach(r *watch.Recorder) (step func()) {
	t.r = r
	t.out = bufio.NewWriterSize(t.Out, 1<<16)
	t.begun = t.From == Point{}
	return t.step
}

func (t *Tracer) step() {
	r, in := t.r, &t.r.Next
	number := r.Steps + 1
	t.begun = t.begun || t.From.reached(number, in.Address)
	t.over = t.over || t.To.step != 0 && number > t.To.step
	shown := t.begun && !t.over && (!t.Calls || in.Action == machine.Call || in.Action == machine.Return)
	t.over = t.over || t.begun && t.To.reached(number, in.Address)
	if t.Interleaved && in.Action == machine.Service {
		t.check(t.Flush())
		defer r.Core.Flush()
	}
	if !shown {
		r.Execute()
	} else {
		t.show(number)
	}
	if r.Core.Ended() {
		t.check(t.Flush())
	}
}

// show executes an instruction, and writes its line.
func (t *Tracer) show(number uint64) {
	r := t.r
	addr := r.Next.Address
	text := r.Machine.Disassemble(addr)
	depth := r.Depth()
	stepsLeft := r.Core.StepsLeft
	if r.Record(&t.changes, r.Execute); r.Core.StepsLeft == stepsLeft {
		return // The run has ended before any instruction.
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	var err error
	if t.JSON {
		_, err = t.out.Write(t.object(number, addr, text))
	} else {
		line := fmt.Sprintf("%6d  %-16s %-30s %s", number, r.Position(addr), indentation(depth)+host.Printable(text), r.Describe(&t.changes))
		_, err = t.out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	t.check(err)
}

// indentation gives deep calls a number, so that recursion does not make lines ever longer.
func indentation(depth int) string {
	const deepest = 16
	if depth > deepest {
		return fmt.Sprintf("%-*s", 2*deepest+2, fmt.Sprintf("[%d deep]", depth))
	}
	return strings.Repeat("  ", depth)
}

func (t *Tracer) object(number, addr uint64, text string) []byte {
	quoted, _ := json.Marshal(text) // Any string can be.
	out := fmt.Appendf(t.out.AvailableBuffer(), `{"version":1,"step":%d,"address":%d,"line":%d,"instruction":%s,"registers":{`,
		number, addr, t.r.Guest.LineAt(addr), quoted)
	for i, changed := range t.changes.Registers {
		out = fmt.Appendf(out, `%s"%s":%d`, ","[:min(i, 1)], changed.Name, changed.Value)
	}
	out = append(out, `},"stores":[`...)
	for i, store := range t.changes.Stores {
		out = fmt.Appendf(out, `%s{"address":%d,"bytes":"%x"}`, ","[:min(i, 1)], store.Address, store.Bytes)
	}
	return append(out, "]}\n"...)
}

func (t *Tracer) check(err error) {
	if err != nil {
		t.r.Core.Stop(fmt.Errorf("cannot write the trace: %w", host.Cause(err)))
	}
}

// Flush writes out what is buffered, unless a write is blocked.
func (t *Tracer) Flush() error {
	if t.out == nil || !t.mu.TryLock() {
		return nil
	}
	defer t.mu.Unlock()
	return t.out.Flush()
}
