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
	// broken says why an executable left no state.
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

// A session is a run on the interpreter that can be continued.
type session struct {
	*engine.Guest
	outcome Outcome
	frames  []uint64
}

// interpretThen interprets for at most steps instructions, and calls more, unless it is nil, before the run is closed.
func (c *Case) interpretThen(steps uint64, more func(*session)) (*Outcome, error) {
	s := new(session)
	started := time.Now()
	files, err := c.inPrivateDir(func(dir string) error {
		h := host.New(host.Options{
			Args: c.Args, Stdin: bytes.NewReader(c.Stdin), Stdout: &s.outcome.stdout, Stderr: &s.outcome.stderr,
			Dir: dir, MaxMemory: c.MaxMemory, MaxFrames: c.Frames,
			BeforeOpen: c.Files.Fetcher(dir),
			OnFrame: func(frame host.Frame) error {
				s.frames = append(s.frames, process.Checksum(frame))
				return nil
			},
		})
		var err error
		if s.Guest, err = c.Guest.Counted(steps).Interpreter(c.Observe).Load(h, 0); err != nil {
			return err
		}
		var end error
		if steps > 0 {
			end = s.Run()
		}
		if more != nil {
			more(s)
		}
		err = h.Close()
		s.outcome.atStepLimit = host.IsStepLimit(end)
		var message string
		if s.outcome.Status, message = process.Describe(end); message != "" {
			fmt.Fprintln(&s.outcome.stderr, message)
		}
		s.outcome.State = s.State()
		s.outcome.State.Frames = s.frames
		return err
	})
	s.outcome.files, s.outcome.took = files, time.Since(started)
	return &s.outcome, err
}

func (c *Case) interpret(steps uint64) (*Outcome, error) { return c.interpretThen(steps, nil) }

// Execute runs a built guest, which stops after steps instructions unless that is 0.
// The interpreter's outcome says how long it may take before it counts as stuck.
func (c *Case) Execute(ctx context.Context, command []string, steps uint64, want *Outcome) (*Outcome, error) {
	o := &Outcome{State: new(engine.State)}
	var err error
	o.files, err = c.inPrivateDir(func(dir string) error {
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
			return err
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
