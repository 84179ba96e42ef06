package check

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/internal/children"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

// An Other is somebody else's VM, run as a command.
type Other struct {
	Command string
	Timeout time.Duration
	words   []string
}

// ErrCannotStart is why there is nothing to compare with.
var ErrCannotStart = errors.New("cannot start the other VM")

// NewOther splits a command into words. Since it will run in a private folder, those that name files here become absolute.
func NewOther(command string, timeout time.Duration) (*Other, error) {
	split, err := words.SplitCommand(command)
	switch {
	case err != nil:
		return nil, fmt.Errorf("--against: %w", err)
	case !strings.Contains(command, "{}") && !strings.Contains(command, "{source}"):
		return nil, errors.New("--against: the command must have {} for the program's binary, or {source} for its source")
	}
	if !strings.Contains(split[0], "{") {
		if split[0], err = exec.LookPath(split[0]); err != nil {
			return nil, fmt.Errorf("%w: %w", ErrCannotStart, err)
		}
	}
	for i, word := range split {
		// A folder with a plain name is more likely a subcommand, such as run or test.
		if info, err := os.Stat(word); err == nil && (!info.IsDir() || strings.ContainsAny(word, `./\`)) {
			if split[i], err = filepath.Abs(word); err != nil {
				return nil, err
			}
		}
	}
	return &Other{Command: command, Timeout: timeout, words: split}, nil
}

// ErrHung is how a run ends that took too long.
var ErrHung = errors.New("hangs")

// A Foreign is what another VM has done with a program.
type Foreign struct {
	*Outcome
	// Trouble is set if it hung, crashed or flooded its output.
	Trouble error
}

// RunOther runs the case on another VM. The interpreter must have run first, to find its files.
func (c *Case) RunOther(ctx context.Context, other *Other, want *Outcome) (*Foreign, error) {
	const slack = 16 << 20
	f := &Foreign{Outcome: &Outcome{stdout: stream{limit: int(want.stdout.size) + slack}}}
	err := c.Files.Use(func(dir string) error {
		command, err := other.prepare(c, filepath.Dir(dir))
		if err != nil {
			return err
		}
		limited, cancel := context.WithTimeout(ctx, other.Timeout)
		defer cancel()
		child := exec.CommandContext(limited, command[0], slices.Concat(command[1:], c.Args)...)
		child.Dir = dir
		child.Stdin = bytes.NewReader(c.Stdin)
		child.Stderr = &f.stderr
		child.Stdout = writerFunc(func(p []byte) (int, error) {
			n, err := f.stdout.Write(p)
			if err != nil {
				cancel()
			}
			return n, err
		})
		child.Env = append((&process.Settings{Dir: dir, MaxMemory: c.MaxMemory, Frames: c.Frames}).Unattended(), "PWD="+dir)
		child.WaitDelay = time.Second
		if err := children.Run(child); child.ProcessState == nil {
			return cmp.Or(ctx.Err(), fmt.Errorf("%w: %w", ErrCannotStart, err))
		}
		switch f.Status = child.ProcessState.ExitCode(); {
		case f.Flooded():
			f.Trouble = errors.New("floods its output")
		case limited.Err() != nil && !child.ProcessState.Success():
			f.Trouble = fmt.Errorf("%w: it did not end within %v (--timeout)", ErrHung, other.Timeout)
		case f.Status < 0 || f.Status > 255:
			f.Trouble = fmt.Errorf("crashes (%v)", child.ProcessState)
		}
		return ctx.Err()
	})
	return f, err
}

// prepare writes the program's source and binary into a folder, and returns the command for them.
func (o *Other) prepare(c *Case, dir string) (command []string, err error) {
	sourceExtension, binaryExtension := frontend.ExtensionsOf(c.Guest.Program)
	source, binary := filepath.Join(dir, "program"+sourceExtension), filepath.Join(dir, "program"+binaryExtension)
	sourceData, binaryData := c.Guest.Data, c.Guest.Data
	if frontend.IsBinary(c.Guest.Path, c.Guest.Data) {
		sourceData = []byte(frontend.Disassemble(c.Guest.Program))
	} else {
		binaryData = frontend.Write(c.Guest.Program)
	}
	for _, word := range o.words {
		command = append(command, strings.NewReplacer("{}", binary, "{source}", source).Replace(word))
	}
	return command, errors.Join(os.WriteFile(source, sourceData, 0o666), os.WriteFile(binary, binaryData, 0o666))
}

// Compare returns how the other VM differs in output, and in success or failure.
func (f *Foreign) Compare(want *Outcome) []Difference {
	ending := func(o *Outcome) string {
		if o.Status == 0 {
			return "succeeds"
		}
		return fmt.Sprintf("fails with status %d", o.Status)
	}
	said := strings.TrimSpace(string(f.stderr.start))
	if said, _, _ = strings.Cut(said, "\n"); said != "" {
		said = fmt.Sprintf(", and says: %.200s", host.Printable(said))
	}
	var differences []Difference
	switch {
	case f.Trouble != nil:
		return []Difference{{What: "the run", Interpreter: ending(want), Native: f.Trouble.Error() + said}}
	case (want.Status == 0) != (f.Status == 0):
		differences = []Difference{{What: "the run", Interpreter: ending(want), Native: ending(f.Outcome) + said}}
	case f.Status != 0 && bytes.HasPrefix(f.Output(), want.Output()):
		return nil // The rest is its own words for the fault.
	}
	theirs := f.stdout
	theirs.start = theirs.start[:min(len(theirs.start), max(len(want.Output()), keptOutput))]
	if !want.stdout.equals(theirs) {
		differences = append(differences, compareStreams("standard output", want.stdout, theirs))
	}
	return differences
}

// AgainstText words a difference from another VM.
func (d Difference) AgainstText() string {
	return fmt.Sprintf("%s: vm2go %s, the other VM %s", d.What, d.Interpreter, d.Native)
}

// RunAgainst checks the case with another VM as the second engine.
func (c *Case) RunAgainst(ctx context.Context, other *Other) (*Report, error) {
	want, _, err := c.Reference(DefaultSteps)
	if err != nil {
		return nil, err
	}
	if want.Status == process.StatusLimit {
		return nil, fmt.Errorf("%s cannot be compared, since another VM has no such limit: %s", c.Guest.Path, strings.TrimPrefix(want.Ending, "vm2go: "))
	}
	got, err := c.RunOther(ctx, other, want)
	if err != nil {
		return nil, err
	}
	differences := got.Compare(want)
	return &Report{
		File: c.Guest.Path, Machine: c.Guest.Machine, Against: other.Command, Same: differences == nil,
		Status: want.Status, Instructions: want.State.Steps, Frames: len(want.State.Frames), Differences: differences,
	}, nil
}
