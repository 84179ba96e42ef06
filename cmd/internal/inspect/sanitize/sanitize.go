// Package sanitize stops a guest at its first mistake, and explains it.
//
// A false alarm is worse than a miss. So an odd thing is only noted when it
// happens, and is a mistake once it is plain that the program did not mean it:
//
//	values   bits that were never set, when they decide something
//	calls    a return that does not match its call, and a frame pointer left changed
//	stack    growth over data
//	heap     a pointer that leaves its block, or outlives it
//	slots    the same, for a machine whose only memory is a stack of slots
//	frames   for one with frames of slots, a slot that is read before it is written
//
// What is only probably wrong is a doubt. It is reported once, and the run goes on:
//
//	objects  what a pointer was made from: a label, a local or some of the heap
//	bounds   an access that does not fit that, or that has no such pointer
//	scratch  a register that is used after a call, or another instruction, has changed it unasked
//	meaning  a value that is used as a number, and is none
package sanitize

import (
	"fmt"
	"io"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/runtime/engine"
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

// A reporter explains mistakes and doubts.
type reporter struct {
	*watch.Recorder
	// doubts is nil if nobody asks. Doubted holds the instructions that have drawn one.
	doubts  io.Writer
	doubted map[uint64]bool
}

// report ends the run at the present instruction, unless it has ended.
func (r reporter) report(what, advice string, causes ...cause) {
	if r.Core.Ended() {
		return
	}
	m := r.explain("mistake", what, advice, causes)
	r.Core.Jump(r.Next.Address, r.Next.Address)
	r.Core.Check(m)
}

// mayDoubt reports whether the present instruction can still draw a doubt. Each draws at most one.
func (r reporter) mayDoubt() bool {
	const most = 20
	return r.doubts != nil && len(r.doubted) < most && !r.doubted[r.Next.Address] && !r.Core.Ended()
}

func (r reporter) doubt(what, advice string, causes ...cause) {
	if r.mayDoubt() {
		r.doubted[r.Next.Address] = true
		r.Core.Flush()
		fmt.Fprintln(r.doubts, r.explain("doubt", what, advice, causes).Report())
	}
}

func (r reporter) explain(kind, what, advice string, causes []cause) *Mistake {
	at := r.Next.Address
	m := &Mistake{Headline: fmt.Sprintf("%s: %s: %s", r.Position(at), kind, what), details: []string{r.quote(at)}}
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
	return m
}

func (r reporter) quote(addr uint64) string {
	return "    " + strings.TrimSpace(strings.TrimPrefix(r.Show(addr), r.Position(addr)))
}

// Attach returns a tool for [watch.Program]. It writes its doubts as they arise, unless that writer is nil.
func Attach(doubts io.Writer) func(*watch.Recorder) (step func()) {
	return func(r *watch.Recorder) func() {
		switch r.Guest.Kind.Rules {
		case machine.Slots:
			return newSlots(r).step
		case machine.Frames:
			return newFrames(r).step
		}
		return newSanitizer(reporter{Recorder: r, doubts: doubts, doubted: map[uint64]bool{}}).step
	}
}

func newSanitizer(r reporter) *sanitizer {
	s := &sanitizer{reporter: r, in: &r.Next, registers: make([]shade, len(r.Traits.Registers))}
	s.mask = r.Traits.Mask()
	s.pages = make([]*page, (r.Traits.Stack.End-r.Traits.Stack.Start)/pageCells+1)
	s.sp = r.Register(r.Traits.SP)
	s.top = max(r.Traits.Data, r.Traits.Stack.Start)
	s.paths = map[[2]uint64]bool{}
	s.valued = map[uint64]bool{}
	s.objects = objects{mentions: map[uint64]mention{}, variables: map[uint64]*object{}}
	s.outermost = newActivation(r.Core.PC, r.Traits.Stack.End)
	s.result = int8(engine.IndexOf(r.Traits.Registers, r.Machine.Convention().Arguments[0]))
	if call := r.Calls; call != nil {
		s.frames = []frame{{site: call.Site, returnTo: call.ReturnTo, slot: call.Slot, activation: newActivation(call.Target, call.Slot)}}
	}
	return s
}

// A sanitizer watches a machine whose registers can hold addresses.
type sanitizer struct {
	reporter
	in   *machine.Instruction
	mask uint64

	registers []shade
	pages     []*page
	stack
	heap
	objects
	scratch
	// resultless is the last return of a function of C-- that gave no value.
	resultless uint64
	// valued remembers whether the return at an address gives one.
	valued map[uint64]bool
}

func (s *sanitizer) step() {
	in := s.in
	if s.Core.StepsLeft == 0 {
		s.Execute()
		return
	}
	s.followRegisters()
	buffer := s.check()
	if s.Core.Ended() {
		return
	}
	if s.Execute(); s.Core.Ended() {
		return
	}
	switch in.Action {
	case machine.Allocate:
		s.allocated()
	case machine.Break:
		s.broke()
	}
	if in.Buffer != machine.NoRegister && s.Stored.End > 0 {
		s.filled(buffer)
	}
	if sp := s.Register(s.Traits.SP); sp != s.sp {
		s.moveSP(sp)
	}
	if in.Action == machine.Call {
		s.called()
	}
}

// check looks at an instruction before it is executed, and follows its values. It returns the shade of a service's buffer.
func (s *sanitizer) check() (buffer shade) {
	switch in := s.in; in.Action {
	case machine.Nothing:
	case machine.Move, machine.Push, machine.Pop:
		s.move()
	case machine.Test:
		s.needFlags(&in.X)
		s.write(&in.To, shade{})
	case machine.Jump:
		s.needFlags(&in.Y)
		s.needWhole(&in.X, "says where to jump")
	case machine.Call:
		s.needWhole(&in.X, "says what to call")
		s.write(&in.To, shade{role: returnAddress})
	case machine.Return:
		s.returning()
	case machine.PushAll, machine.PopAll:
		s.moveAll()
	case machine.Service, machine.Allocate, machine.Free, machine.Break:
		return s.serve()
	default:
		s.calculate()
	}
	return buffer
}
