package bench

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"

	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

func (b *Benchmark) settings(dir string) process.Settings {
	return process.Settings{Dir: dir, MaxMemory: b.MaxMemory, Frames: b.Frames}
}

// runLive runs an executable that may read more input than any run before it.
func (b *Benchmark) runLive(ctx context.Context, executable string, settings process.Settings, stdout io.Writer) (end *Failure, err error) {
	stdin, err := b.Input.pipe()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, stdin.Close()) }()
	var stderr tail
	child := exec.CommandContext(ctx, executable, b.Args...)
	child.Stdin, child.Stdout, child.Stderr, child.Env = stdin, stdout, &stderr, settings.Unattended()
	if err := child.Run(); ctx.Err() != nil || child.ProcessState == nil {
		return nil, errors.Join(ctx.Err(), err)
	}
	return stderr.failure(child.ProcessState.ExitCode()), nil
}

// tryNatively makes the first run, which the interpreter otherwise would.
func (b *Benchmark) tryNatively(ctx context.Context, r *Result) error {
	b.Progress("trying " + r.Name)
	if r.native.OpensFiles() {
		if err := b.Files.AskForAll(); err != nil {
			return err
		}
	}
	return b.Files.Use(func(dir string) error {
		settings, output := b.settings(dir), sha256.New()
		settings.Timeout = NativeTimeout
		end, err := b.runLive(ctx, r.executable, settings, output)
		output.Sum(r.output[:0])
		switch {
		case err != nil:
			return err
		case !strings.Contains(end.Message, "vm2go: ") && !strings.Contains(end.Message, "fault at 0x"):
			r.status = end.Status // The guest has chosen it.
			return nil
		case strings.Contains(end.Message, "(--max-steps)"):
			r.status, r.Limit = end.Status, "--max-steps; the executable counts its steps, which costs time"
			return nil
		case strings.Contains(end.Message, "(--timeout)"):
			end.Message = fmt.Sprintf("vm2go: %s had not ended after %v: pass --max-steps or --frames", host.Printable(r.Name), NativeTimeout)
		}
		return end
	})
}

// execute times one whole process.
func (b *Benchmark) execute(ctx context.Context, r *Result, executable string, env ...string) (took time.Duration, err error) {
	err = b.Files.Use(func(dir string) error {
		var stderr tail
		settings := b.settings(dir)
		child := exec.CommandContext(ctx, executable, b.Args...)
		child.Stdin, child.Stderr, child.Env = b.Input.replay(), &stderr, append(settings.Unattended(), env...)
		started := time.Now()
		err := child.Run()
		took = time.Since(started)
		switch {
		case ctx.Err() != nil || child.ProcessState == nil:
			return errors.Join(ctx.Err(), err)
		case child.ProcessState.ExitCode() == process.StatusDeclined && r.status != process.StatusDeclined:
			return stderr.failure(process.StatusDeclined)
		case child.ProcessState.ExitCode() != r.status:
			return fmt.Errorf("the executable ended with %v, and the first run with status %d; try vm2go check", child.ProcessState, r.status)
		}
		return nil
	})
	return took, err
}

// A tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const kept = 4 << 10
	*t = append(*t, p...)
	*t = (*t)[max(len(*t)-kept, 0):]
	return len(p), nil
}

func (t *tail) failure(status int) *Failure {
	return &Failure{Status: status, Message: strings.TrimSpace(string(*t))}
}
