// Package sanitize stops a guest at its first mistake, and explains it.
//
// A false alarm is worse than a miss. So an odd thing is only noted when it
// happens, and reported once it is plain that the program did not mean it:
//
//	values   bits that were never set, when they decide something
//	calls    a return that does not match its call, and a frame pointer left changed
//	stack    growth over data
//	heap     a pointer that leaves its block, or outlives it
//	slots    the same, for a machine whose only memory is a stack of slots
package sanitize

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/watch"
)

// Advice is the line that an ordinary run adds to a fault.
const Advice = "hint: vm2go run --sanitize may find the mistake that led to this"

// A Mistake ends a run.
type Mistake struct {
	// Headline gives the position where it showed, and what happened.
	Headline string
	details  []string
}

func (m *Mistake) Error() string { return m.Headline }

// Report gives the mistake with the lines that caused it, and the calls in progress.
func (m *Mistake) Report() string { return m.Headline + "\n" + strings.Join(m.details, "\n") }

// A cause is an instruction that has led to a mistake.
type cause struct {
	at   uint64
	what string
}

// A reporter ends runs.
type reporter struct{ *watch.Recorder }

// report ends the run at the present instruction, unless it has ended.
func (r reporter) report(what, advice string, causes ...cause) {
	if r.Core.Ended() {
		return
	}
	at := r.Next.Address
	m := &Mistake{Headline: fmt.Sprintf("%s: mistake: %s", r.Position(at), what), details: []string{r.quote(at)}}
	for _, c := range causes {
		m.details = append(m.details, r.Position(c.at)+": "+c.what)
		if c.at != at {
			m.details = append(m.details, r.quote(c.at))
		}
	}
	const mostCalls = 8
	for _, call := range r.Backtrace(mostCalls) {
		m.details = append(m.details, "  "+call)
	}
	m.details = append(m.details, "hint: "+advice)
	r.Core.Jump(at, at)
	r.Core.Check(m)
}

func (r reporter) quote(addr uint64) string {
	return "    " + strings.TrimSpace(strings.TrimPrefix(r.Show(addr), r.Position(addr)))
}

// Attach is for [watch.Program].
func Attach(r *watch.Recorder) (step func()) {
	if r.Traits.CellBytes > 1 {
		return newSlots(r).step
	}
	s := &sanitizer{reporter: reporter{r}, in: &r.Next, registers: make([]shade, len(r.Traits.Registers))}
	s.mask = r.Traits.Mask()
	s.pages = make([]*page, (r.Traits.Stack.End-r.Traits.Stack.Start)/pageCells+1)
	s.sp = r.Register(r.Traits.SP)
	s.top = max(r.Traits.Data, r.Traits.Stack.Start)
	s.paths = map[[2]uint64]bool{}
	return s.step
}

// A sanitizer watches a machine whose registers can hold addresses.
type sanitizer struct {
	reporter
	in   *watch.Instruction
	mask uint64

	registers []shade
	pages     []*page
	stack
	heap
}

func (s *sanitizer) step() {
	in := s.in
	if s.Core.StepsLeft == 0 {
		s.Execute()
		return
	}
	buffer := s.check()
	if s.Core.Ended() {
		return
	}
	if s.Execute(); s.Core.Ended() {
		return
	}
	switch in.Action {
	case watch.Allocate:
		s.allocated()
	case watch.Break:
		s.broke()
	}
	if in.Buffer != watch.NoRegister && s.Stored.End > 0 {
		s.filled(buffer)
	}
	if sp := s.Register(s.Traits.SP); sp != s.sp {
		s.moveSP(sp)
	}
	if in.Action == watch.Call {
		s.called()
	}
}

// check looks at an instruction before it is executed, and follows its values. It returns the shade of a service's buffer.
func (s *sanitizer) check() (buffer shade) {
	switch in := s.in; in.Action {
	case watch.Nothing:
	case watch.Move, watch.Push, watch.Pop:
		s.move()
	case watch.Test:
		s.needFlags(&in.X)
		s.write(&in.To, shade{})
	case watch.Jump:
		s.needFlags(&in.Y)
		s.needWhole(&in.X, "says where to jump")
	case watch.Call:
		s.needWhole(&in.X, "says what to call")
		s.write(&in.To, shade{role: returnAddress})
	case watch.Return:
		s.returning()
	case watch.PushAll, watch.PopAll:
		s.moveAll()
	case watch.Service, watch.Allocate, watch.Free, watch.Break:
		return s.serve()
	default:
		s.calculate()
	}
	return buffer
}
