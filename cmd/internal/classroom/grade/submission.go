package grade

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/cmd/internal/inspect/sanitize"
	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

// shortRun is about as many steps as the interpreter takes in a tenth of a build.
const shortRun = 5_000_000

// A submission is one program. Its cases run at once.
type submission struct {
	*Grader
	path  string
	cases []*Case

	loading sync.Once
	guest   *driver.Guest
	// refusal is the result of every case, if it has a reason.
	refusal Result

	// long is set once a run has been too long to interpret. The executable is "" if it cannot be built.
	long       atomic.Bool
	building   sync.Once
	executable string
}

func (s *submission) loadGuest() {
	// A link could lead to another submission, or to an expected output, which an error would then quote.
	stat := os.Stat
	if s.Cases != "" && !s.Update {
		stat = os.Lstat
	}
	if info, err := stat(s.path); err == nil && !info.Mode().IsRegular() {
		s.refusal.Reason = "is a link or a device, and not a file"
		return
	}
	s.adopt(driver.Load(s.path, s.Options))
}

// adopt takes the result of loading the program.
func (s *submission) adopt(g *driver.Guest, diagnostics diag.List) {
	if s.guest = g; g != nil {
		s.guest.Plain = true
		return
	}
	const mostLines = 12
	errs := slices.DeleteFunc(diagnostics, func(d diag.Diagnostic) bool { return d.Severity != diag.Error })
	lines := strings.Split(strings.TrimSpace(errs.Format(false)), "\n")
	s.refusal.Reason = "does not assemble: " + lines[0]
	if len(errs) > 0 && strings.HasSuffix(errs[0].File, ".c") {
		s.refusal.Reason = "does not compile: " + lines[0]
	}
	s.refusal.Detail = strings.Join(lines[1:min(len(lines), mostLines)], "\n")
}

func (s *submission) newCase(c *Case) *check.Case {
	run := &check.Case{
		Guest: s.guest, Args: c.args, Stdin: c.stdin, MaxMemory: s.Limits.Memory, Frames: s.Limits.Frames,
		MaxOutput: max(s.Limits.Output, 2*len(c.output)), MaxSleep: s.Limits.Sleep, Timeout: s.Limits.Time,
	}
	run.Files.Dir = c.paths[FilesSuffix]
	return run
}

func (s *submission) grade(ctx context.Context, c *Case) (r Result, err error) {
	s.loading.Do(s.loadGuest)
	r = s.refusal
	switch r.refused = r.Reason != ""; {
	case r.refused:
	case c.call != nil:
		r, err = s.judgeCall(ctx, c)
	default:
		var outcome *check.Outcome
		if outcome, err = s.run(ctx, c); errors.As(err, new(*check.Refusal)) {
			r.Reason = "cannot start: " + err.Error()
			err = nil
		} else if err == nil {
			r, err = s.judge(ctx, c, outcome)
			r.Instructions = outcome.State.Steps
		}
	}
	r.File = s.path
	r.Case = c.Name
	r.Passed = r.Reason == ""
	return r, err
}

// run interprets a short run, and builds a plain executable for a long one.
func (s *submission) run(ctx context.Context, c *Case) (*check.Outcome, error) {
	steps := s.Options.MaxSteps
	if !s.Sanitize && steps > shortRun {
		if !s.long.Load() {
			outcome, err := s.newCase(c).Interpret(ctx, s.guest.Counted(shortRun).Interpreter(nil))
			if err != nil || !outcome.AtStepLimit() {
				return outcome, err
			}
			s.long.Store(true)
		}
		if s.building.Do(func() { s.build(ctx) }); s.executable != "" {
			run := s.newCase(c)
			if err := run.Files.AskForAll(); err != nil {
				return nil, err
			}
			return run.Execute(ctx, []string{s.executable}, 0, new(check.Outcome))
		}
	}
	// The clock is only for slow syscalls. It must not end a run that has steps left, however busy the machine is.
	const slowestStep = time.Microsecond
	run := s.newCase(c)
	run.Timeout += time.Duration(min(steps, 1<<40)) * slowestStep
	if s.Sanitize {
		return run.Interpret(ctx, watch.Program(s.guest, sanitize.Attach(nil)))
	}
	return run.Interpret(ctx, s.guest.Interpreter(nil))
}

func (s *submission) build(ctx context.Context) {
	var err error
	if s.executable, err = s.guest.Executable(ctx, backend.ModuleOptions{}); err != nil && ctx.Err() == nil {
		s.Note(fmt.Sprintf("interpreting %s, because %.200s", s.path, strings.Join(strings.Fields(err.Error()), " ")))
	}
}

// limitReasons words the limits by their flags.
var limitReasons = map[string]string{
	"--max-steps": "loops, or is too slow", "--max-sleep": "sleeps too long", "--max-memory": "takes too much memory", "--timeout": "takes too long",
}

// endProblem says why a run has not ended as it should, or returns the zero Result.
func (s *submission) endProblem(o *check.Outcome, wantStatus int) (r Result) {
	ending, detail, _ := strings.Cut(strings.TrimPrefix(o.Ending, "vm2go: "), "\n")
	switch {
	case o.Flooded():
		r.Reason = fmt.Sprintf("floods its output: more than %d bytes (--max-output)", len(o.Output()))
	case o.Broken() == check.NeverEnded:
		r.Reason = limitReasons["--timeout"] + ": " + host.TimeLimit(s.Limits.Time).Error()
	case o.Broken() != "":
		r.Reason = "its translation " + o.Broken()
	case s.Sanitize && strings.Contains(ending, ": mistake: "):
		r = Result{Reason: "has a mistake: " + ending, Detail: detail}
	case o.Status == wantStatus:
	case o.Status == process.StatusLimit:
		r.Reason = ending
		for flag, reason := range limitReasons {
			if strings.HasSuffix(ending, "("+flag+")") {
				r.Reason = reason + ": " + ending
			}
		}
	case o.Status == 0:
		r.Reason = fmt.Sprintf("ends with status 0, and %d was expected", wantStatus)
	default:
		r = Result{Reason: "fails: " + cmp.Or(ending, fmt.Sprint("status ", o.Status)), Detail: detail}
	}
	return r
}

func (s *submission) judge(ctx context.Context, c *Case, o *check.Outcome) (r Result, err error) {
	wantStatus := c.status
	if s.Update && o.Status <= process.StatusFault {
		wantStatus = o.Status
	}
	if r = s.endProblem(o, wantStatus); r.Reason != "" {
		return r, nil
	}
	if s.Update {
		if o.Status != 0 {
			ending, _, _ := strings.Cut(o.Ending, "\n")
			s.Note(fmt.Sprintf("case %s now expects a fault, since the solution ends with one: %s", c.Name, ending))
		}
		return r, s.update(c, o)
	}
	if m := compareOutput(c.output, o.Output(), s.Exact); c.output != nil && m != nil {
		return Result{Reason: m.reason, Detail: m.detail + s.printedBy(ctx, c, o, m.offset)}, nil
	}
	if c.state == nil && c.pictureSize.X == 0 {
		return r, nil
	}
	machine, err := restore(s.guest, o)
	if err != nil {
		return r, err
	}
	if r.Reason = machine.stateProblem(c.state); r.Reason == "" && c.pictureSize.X > 0 {
		r.Reason, err = machine.pictureProblem(c)
	}
	return r, err
}

// printedBy returns a line that says which instruction printed a byte. It is empty if that would take long to find.
func (s *submission) printedBy(ctx context.Context, c *Case, o *check.Outcome, offset int) string {
	listing := watch.NewListing(s.guest)
	show := func(what string, pc uint64) string {
		return strings.TrimRight(fmt.Sprintf("\n%s %s  %s", what, listing.Position(pc), strings.TrimSpace(listing.Line(s.guest.LineAt(pc)))), " ")
	}
	if offset >= len(o.Output()) {
		return show("the program ended at", o.State.Registers[0].Value)
	}
	line := ""
	run := s.newCase(c)
	run.OnOutput = func(pc uint64, size int) bool {
		if size > offset && line == "" {
			line = show("printed by", pc)
		}
		return line == ""
	}
	_, _ = run.Interpret(ctx, s.guest.Counted(min(s.Options.MaxSteps, 20*shortRun)).Interpreter(nil)) // It has run once already.
	return line
}
