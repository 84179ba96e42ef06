package debug

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/process"
)

func parseCount(text string, otherwise uint64) (uint64, error) {
	if text == "" {
		return otherwise, nil
	}
	count, err := strconv.ParseUint(text, 10, 63)
	if err != nil || count == 0 {
		return 0, fmt.Errorf("%s is not a count: give a whole number of at least 1", text)
	}
	return count, nil
}

func (s *Session) proceed(argument string) error {
	count, err := parseCount(argument, 1)
	if err != nil {
		return err
	}
	if p := s.breakpointHere(); p != nil {
		p.ignored = count - 1
		defer func() { p.ignored = 0 }()
	} else if count > 1 {
		s.say("this is not a breakpoint, so the count does not matter")
	}
	// A run starts before its first instruction, which a breakpoint there has not yet stopped.
	if p := s.breakpointHere(); p != nil && s.run.furthest == 0 && !s.run.stoppedAtStart {
		s.run.stoppedAtStart = true
		s.say("%s", s.hit(p))
		s.showPlace()
		return nil
	}
	return s.advance(func() bool { return false })
}

func anywhere() bool { return true }

func (s *Session) step(argument string) error { return s.move(argument, false, s.atStatement) }

func (s *Session) next(argument string) error { return s.move(argument, true, s.atStatement) }

func (s *Session) stepInstructions(argument string) error { return s.move(argument, false, anywhere) }

func (s *Session) nextInstructions(argument string) error { return s.move(argument, true, anywhere) }

// move runs until it has come to a place that counts some times.
func (s *Session) move(argument string, overCalls bool, counts func() bool) error {
	count, err := parseCount(argument, 1)
	if err != nil {
		return err
	}
	depth := s.run.Depth()
	if s.Guest.Compiled != nil {
		depth = max(depth, 1) // Nobody means to step over main.
	}
	return s.advance(func() bool {
		if !overCalls || s.run.Depth() <= depth {
			if depth = s.run.Depth(); counts() {
				count--
			}
		}
		return count == 0
	})
}

func (s *Session) until(place string) error {
	r := s.run
	depth, here := r.Depth(), r.Core.PC
	if place == "" {
		return s.advance(func() bool { return r.Depth() < depth || r.Depth() == depth && r.Core.PC > here && s.atStatement() })
	}
	addr, err := s.locate(place)
	if err != nil {
		return err
	}
	return s.advance(func() bool { return r.Depth() < depth || r.Core.PC == addr })
}

func (s *Session) finish(string) error {
	depth := s.run.Depth()
	if depth == 0 {
		return errors.New("no call is in progress")
	}
	err := s.advance(func() bool { return s.run.Depth() < depth })
	if s.Guest.Compiled != nil && s.run.Depth() < depth {
		result, _ := s.run.Machine.Register(s.run.Machine.Convention().Arguments[0]) // The machine has named it.
		s.say("it has returned %s", s.decimal(result))
	}
	return err
}

// advance runs until done says so after a step, or something else stops it.
func (s *Session) advance(done func() bool) error {
	r := s.run
	if r.Core.Ended() {
		return errors.New("the program has ended: back, reverse or restart go on from here")
	}
	s.noteWatched()
	before := r.Registers(nil)
	start := r.Steps
	var reasons []string
	for {
		r.step()
		if r.Next.External && errors.Is(r.Core.Err(), ErrInterrupted) {
			s.abandonRead()
			reasons = []string{"interrupted"}
			break
		}
		reasons = s.watchedChanges()
		if r.Core.Ended() || !r.Core.Running() {
			break
		}
		reasons = append(reasons, s.dropDeadWatches()...)
		if p := s.breakpointHere(); p != nil && p.ignored > 0 {
			p.ignored--
		} else if p != nil {
			reasons = append(reasons, s.hit(p))
		}
		if s.interrupted.Load() {
			reasons = append(reasons, "interrupted")
		}
		if done() || reasons != nil {
			break
		}
	}
	r.Core.Flush()
	for _, reason := range reasons {
		s.say("%s", reason)
	}
	switch steps := r.Steps - start; {
	case steps == 1:
		s.showChanges(before, "")
	case steps > 1 && s.Guest.Compiled == nil:
		s.showChanges(before, "after "+words.Count(steps, "step")+": ")
	}
	s.showPlace()
	return r.Core.Err()
}

// abandonRead takes back a read that the user has interrupted.
func (s *Session) abandonRead() {
	r := s.run
	r.Core.Restart()
	r.goTo(r.Steps - 1)
	r.forgetFuture()
}

// showChanges gives the registers that some steps have changed, and what the last of them stored.
func (s *Session) showChanges(before []uint64, heading string) {
	r := s.run
	s.changes.Compare(r.Recorder, before)
	if text := r.Describe(&s.changes); text != "" {
		s.say("    %s%s", heading, text)
	}
}

// showPlace says where the program is, or how it has ended.
func (s *Session) showPlace() {
	r := s.run
	s.listed = 0
	if !r.Core.Ended() {
		s.say("=> %s", r.Show(r.Core.PC))
		s.showDisplays()
		return
	}
	status, message := process.Describe(r.end())
	if message != "" {
		s.say("%s", message)
	}
	s.say("the program has ended with status %d after %s, at %s", status, words.Count(r.Steps, "step"), r.Show(r.Core.PC))
}

var errAtStart = errors.New("this is the start of the program")

func (s *Session) back(argument string) error {
	count, err := parseCount(argument, 1)
	if err != nil {
		return err
	}
	if s.run.Steps == 0 {
		return errAtStart
	}
	s.goBack(s.run.Steps-min(count, s.run.Steps), s.run.Steps, s.run.Registers(nil))
	return nil
}

// goBack goes to a step, and shows how it differs from a later one, which had the registers before.
func (s *Session) goBack(step, from uint64, before []uint64) {
	r := s.run
	undone := from - step
	r.goTo(step)
	r.prepare()
	r.Stored = engine.Span{}
	if undone == 1 && r.Next.To.Place == machine.InMemory {
		r.Stored = r.Next.Writes
	}
	s.showChanges(before, "back "+words.Count(undone, "step")+": ")
	s.showPlace()
}

// reverse searches the past, one stretch between checkpoints after another, for the last thing that would have stopped it.
func (s *Session) reverse(string) error {
	r := s.run
	if r.Steps == 0 {
		return errAtStart
	}
	from, before := r.Steps, r.Registers(nil)
	var found uint64
	var reasons []string
	for end := from; reasons == nil && end > 0 && len(s.points) > 0; {
		r.rewind(end - 1)
		start := r.Steps
		for s.noteWatched(); r.Steps < end && !r.Core.Ended(); {
			if p := s.breakpointHere(); p != nil {
				found, reasons = r.Steps, []string{p.String()}
			}
			r.step()
			if changes := s.watchedChanges(); changes != nil {
				found, reasons = r.Steps-1, changes
			}
		}
		if end = start; reasons == nil && s.interrupted.Load() {
			found, reasons = start, []string{"interrupted"}
		}
	}
	if reasons == nil {
		reasons = []string{"back at the start"}
	}
	for _, reason := range reasons {
		s.say("%s", reason)
	}
	s.goBack(found, from, before)
	return nil
}
