package check

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/run/evaluate"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

// An Outcome is all that one run leaves behind.
type Outcome struct {
	Status int
	State  *engine.State

	// Ending is what the run's end added to standard error, such as a fault. It is empty after a normal end.
	Ending string

	stdout, stderr stream
	files          map[string]stream
	atStepLimit    bool
	// broken says why a translation did not get to the end.
	broken string
	took   time.Duration
}

const keptOutput = 1 << 20

// A stream keeps the start of what is written to it, and a checksum of all of it.
type stream struct {
	start    []byte
	size     int64
	checksum uint32
	// limit, unless it is 0, is the most that it takes. It then keeps all.
	limit int
	// last holds the end of what has been written.
	last []byte
}

func (s *stream) flooded() bool { return s.limit != 0 && s.size > int64(s.limit) }

var errFlood = errors.New("too much output")

// Output returns what the run wrote to standard output: all of it under a limit, and else its start.
func (o *Outcome) Output() []byte { return o.stdout.start }

// Flooded reports whether the run wrote more than its limit.
func (o *Outcome) Flooded() bool { return o.stdout.flooded() || o.stderr.flooded() }

// AtStepLimit reports whether an interpreted run has used up its steps.
func (o *Outcome) AtStepLimit() bool { return o.atStepLimit }

// NeverEnded is what broke an executable that ran out of time.
const NeverEnded = "never ended"

// Broken says why an executable did not get to its end, or is empty.
func (o *Outcome) Broken() string { return o.broken }

func (c *Case) newOutcome() *Outcome {
	return &Outcome{State: new(engine.State), stdout: stream{limit: c.MaxOutput}, stderr: stream{limit: c.MaxOutput}}
}

func (s *stream) Write(p []byte) (int, error) {
	const keptAtEnd = 4096
	kept := cmp.Or(s.limit, keptOutput)
	if s.last = append(s.last, p[max(len(p)-keptAtEnd, 0):]...); len(s.last) > 2*keptAtEnd {
		s.last = slices.Delete(s.last, 0, len(s.last)-keptAtEnd)
	}
	s.start = append(s.start, p[:min(len(p), kept-len(s.start))]...)
	s.size, s.checksum = s.size+int64(len(p)), crc32.Update(s.checksum, crc32.IEEETable, p)
	if s.flooded() {
		return 0, errFlood
	}
	return len(p), nil
}

// A writerFunc is a function that can be written to.
type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// A session is a run in this process.
type session struct {
	*engine.Guest
	// end is how the run ended.
	end error
}

// inProcess loads a program, and lets drive run it.
func (c *Case) inProcess(program engine.Loader, drive func(*session)) (*Outcome, error) {
	o := c.newOutcome()
	started := time.Now()
	err := c.Files.Serve(func(dir string, beforeOpen func(string)) error {
		var frames []uint64
		var loaded *engine.Guest
		stdout := writerFunc(func(p []byte) (int, error) {
			if c.OnOutput != nil && !c.OnOutput(loaded.PC, int(o.stdout.size)+len(p)) {
				loaded.Stop(host.ErrFinished)
			}
			return o.stdout.Write(p)
		})
		h := host.New(host.Options{
			Args: c.Args, Stdin: bytes.NewReader(c.Stdin), Stdout: stdout, Stderr: &o.stderr,
			Unbuffered: c.OnOutput != nil, MaxSleep: c.MaxSleep,
			Dir: dir, BeforeOpen: beforeOpen, MaxMemory: c.MaxMemory, MaxFrames: c.Frames,
			OnFrame: func(frame host.Frame) error {
				frames = append(frames, process.Checksum(frame))
				return nil
			},
		})
		loaded, err := program.Load(h, 0)
		if err != nil {
			return &Refusal{err}
		}
		s := &session{Guest: loaded}
		drive(s)
		if err = h.Close(); o.Flooded() {
			err = nil
		}
		o.finish(s.end)
		o.State = s.State()
		o.State.Frames = frames
		if err == nil && c.Files.Used() {
			err = o.collectFiles(dir)
		}
		return err
	})
	o.took = time.Since(started)
	return o, err
}

// A Refusal is a machine's reason not to start a guest, such as arguments that do not fit.
type Refusal struct{ error }

func (o *Outcome) finish(end error) {
	var violation *evaluate.Violation
	if errors.As(end, &violation) {
		o.broken = violation.Error()
	}
	o.atStepLimit = host.IsStepLimit(end)
	if o.Status, o.Ending = process.Describe(end); o.Ending != "" {

		fmt.Fprintln(&o.stderr, o.Ending)
	}
}

// interpretThen interprets for at most steps instructions, and calls more before the run is closed.
func (c *Case) interpretThen(steps uint64, more func(*session)) (*Outcome, error) {
	return c.inProcess(c.Guest.Counted(steps).Interpreter(c.Observe), func(s *session) {
		if steps > 0 {
			s.end = s.Run()
		}
		more(s)
	})
}

func (c *Case) interpret(steps uint64) (*Outcome, error) {
	return c.interpretThen(steps, func(*session) {})
}

// Interpret runs a program in this process, until its own limits, the timeout or ctx end it.
func (c *Case) Interpret(ctx context.Context, program engine.Loader) (*Outcome, error) {
	return c.inProcess(program, func(s *session) {
		defer context.AfterFunc(ctx, func() { s.Stop(ctx.Err()) })()
		if c.Timeout != 0 {
			defer time.AfterFunc(c.Timeout, func() { s.Stop(host.TimeLimit(c.Timeout)) }).Stop()
		}
		s.end = s.Run()
	})
}

// Evaluate runs the IR of a guest in this process.
func (c *Case) Evaluate(g *driver.Guest, lifted *guest.Lifted, want *Outcome) (*Outcome, error) {
	return c.inProcess(g.Evaluated(lifted, want.State.Steps), func(s *session) { s.end = s.Run() })
}

// Execute runs a built guest, which stops after steps instructions unless that is 0.
// The interpreter's outcome says how long it may take before it counts as stuck.
func (c *Case) Execute(ctx context.Context, command []string, steps uint64, want *Outcome) (*Outcome, error) {
	o := c.newOutcome()
	err := c.Files.Use(func(dir string) error {
		stateFile := filepath.Join(filepath.Dir(dir), "state")
		limited, cancel := context.WithTimeout(ctx, cmp.Or(c.Timeout, patience+10*want.took))
		defer cancel()
		child := exec.CommandContext(limited, command[0], slices.Concat(command[1:], c.Args)...)
		child.Stdin, child.Stdout, child.Stderr = bytes.NewReader(c.Stdin), &o.stdout, &o.stderr
		settings := process.Settings{Dir: dir, MaxMemory: c.MaxMemory, Frames: c.Frames, StateFile: stateFile, StepLimit: steps, MaxSleep: c.MaxSleep}
		child.Env = settings.Unattended()
		if err := child.Run(); child.ProcessState == nil || ctx.Err() != nil {
			return errors.Join(ctx.Err(), err)
		}
		o.Status = child.ProcessState.ExitCode()

		if o.Status != 0 {
			o.Ending = endingIn(string(o.stderr.last))
		}
		data, err := os.ReadFile(stateFile)
		switch {
		case err == nil:
			o.State, err = engine.DecodeState(data)
			return errors.Join(err, o.collectFiles(dir))
		case limited.Err() != nil:
			o.broken = NeverEnded
		default:
			o.broken = fmt.Sprintf("crashed: %.80q", o.stderr.start)
		}
		return nil
	})
	return o, err
}

var endingStart = regexp.MustCompile(`(?m)vm2go: |^(.*:\d+: )?fault at 0x`)

// endingIn returns an executable's last message, without what its guest wrote before that.
func endingIn(stderr string) string {
	starts := endingStart.FindAllStringIndex(stderr, -1)
	if starts == nil {
		return ""
	}
	return strings.TrimSpace(stderr[starts[len(starts)-1][0]:])
}

// patience is how long any executable may take, however quick the interpreter was.
const patience = 5 * time.Second
