package check

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/vm2go/vm2go/cmd/internal/driver"
	"github.com/vm2go/vm2go/cmd/internal/evaluate"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

// An Outcome is all that one run leaves behind.
type Outcome struct {
	Status int
	State  *engine.State

	stdout, stderr stream
	files          map[string]stream
	atStepLimit    bool
	// broken says why a translation did not get to the end.
	broken string
	took   time.Duration
}

// A stream keeps the start of what is written to it, and a checksum of all of it.
type stream struct {
	start    []byte
	size     int64
	checksum uint32
}

func (s *stream) Write(p []byte) (int, error) {
	const kept = 1 << 20
	s.start = append(s.start, p[:min(len(p), kept-len(s.start))]...)
	s.size, s.checksum = s.size+int64(len(p)), crc32.Update(s.checksum, crc32.IEEETable, p)
	return len(p), nil
}

// A session is a run in this process.
type session struct {
	*engine.Guest
	// end is how the run ended.
	end error
}

// inProcess loads a program, and lets drive run it.
func (c *Case) inProcess(program engine.Loader, drive func(*session)) (*Outcome, error) {
	o := new(Outcome)
	started := time.Now()
	err := c.Files.Serve(func(dir string, beforeOpen func(string)) error {
		var frames []uint64
		h := host.New(host.Options{
			Args: c.Args, Stdin: bytes.NewReader(c.Stdin), Stdout: &o.stdout, Stderr: &o.stderr,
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
		err = h.Close()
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
	var message string
	if o.Status, message = process.Describe(end); message != "" {
		fmt.Fprintln(&o.stderr, message)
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

// Evaluate runs the IR of a guest in this process.
func (c *Case) Evaluate(g *driver.Guest, lifted *guest.Lifted, want *Outcome) (*Outcome, error) {
	return c.inProcess(evaluate.Program(g.Interpreted(), lifted, want.State.Steps), func(s *session) { s.end = s.Run() })
}

// Execute runs a built guest, which stops after steps instructions unless that is 0.
// The interpreter's outcome says how long it may take before it counts as stuck.
func (c *Case) Execute(ctx context.Context, command []string, steps uint64, want *Outcome) (*Outcome, error) {
	o := &Outcome{State: new(engine.State)}
	err := c.Files.Use(func(dir string) error {
		stateFile := filepath.Join(filepath.Dir(dir), "state")
		limited, cancel := context.WithTimeout(ctx, patience+10*want.took)
		defer cancel()
		child := exec.CommandContext(limited, command[0], slices.Concat(command[1:], c.Args)...)
		child.Stdin, child.Stdout, child.Stderr = bytes.NewReader(c.Stdin), &o.stdout, &o.stderr
		settings := process.Settings{Dir: dir, MaxMemory: c.MaxMemory, Frames: c.Frames, StateFile: stateFile, StepLimit: steps}
		child.Env = settings.Unattended()
		if err := child.Run(); child.ProcessState == nil || ctx.Err() != nil {
			return errors.Join(ctx.Err(), err)
		}
		o.Status = child.ProcessState.ExitCode()

		data, err := os.ReadFile(stateFile)
		switch {
		case err == nil:
			o.State, err = engine.DecodeState(data)
			return errors.Join(err, o.collectFiles(dir))
		case limited.Err() != nil:
			o.broken = "never ended"
		default:
			o.broken = fmt.Sprintf("crashed: %.80q", o.stderr.start)
		}
		return nil
	})
	return o, err
}

// patience is how long any executable may take, however quick the interpreter was.
const patience = 5 * time.Second
