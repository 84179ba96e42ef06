// Package check runs a guest on the interpreter and as an executable, compares
// everything that can be observed, and finds where the two first part.
package check

import (
	"context"
	"fmt"
	"time"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/run/sandbox"
)

// The limits at which a guest that never ends is compared.
const (
	DefaultSteps  = 100_000_000
	DefaultFrames = 60
)

// A Case is a guest and the world that both engines run it in.
type Case struct {
	Guest     *driver.Guest
	Args      []string
	Stdin     []byte
	Files     sandbox.Files
	MaxMemory uint64
	Frames    uint64
	// MaxOutput, MaxSleep and Timeout, unless they are 0, bound a guest that is not trusted.
	MaxOutput int
	MaxSleep  time.Duration
	Timeout   time.Duration
	// OnOutput, if not nil, is told of each write of an interpreted guest: the instruction, and how much it has written by then.
	OnOutput func(pc uint64, size int) (goOn bool)
	// Observe, if not nil, is told the address of each instruction that the interpreter executes.
	Observe func(pc uint64)
}

// A Report is the result of checking one guest.
type Report struct {
	File    string `json:"file"`
	Machine string `json:"machine,omitempty"`
	Same    bool   `json:"same"`
	// Error says why the guest could not be checked.
	Error string `json:"error,omitempty"`
	// Status is the interpreter's exit status.
	Status       int    `json:"status"`
	Instructions uint64 `json:"instructions"`
	Interpreted  uint64 `json:"interpreted"`
	Frames       int    `json:"frames"`
	// Against is the command that was the second engine, if one was. Differences then give what it did as Native.
	Against string `json:"against,omitempty"`
	// Limit is "steps" or "frames" if the runs were compared at that limit.
	Limit string `json:"limit,omitempty"`

	// Lean is the verdict on a lean translation, and Declined its message if it has declined.
	Lean     Verdict `json:"lean,omitempty"`
	Declined string  `json:"declined,omitempty"`
	// Differences are those at the end of the runs.
	Differences []Difference `json:"differences,omitempty"`
	// Divergence is nil if they vanish once steps are counted.
	Divergence *Divergence `json:"divergence,omitempty"`
	// FinalStates gives the registers of both engines in that case.
	FinalStates []Difference `json:"finalStates,omitempty"`
}

// Failed reports whether a guest that could be checked has shown a difference.
func (r *Report) Failed() bool {
	return r.Error == "" && !r.Same && r.Lean != Declined && r.Lean != Unended
}

// Reference interprets the case for at most steps instructions, unless the guest
// has its own limit. It returns the outcome and the guest to build for comparison,
// which counts steps only if it must.
func (c *Case) Reference(steps uint64) (*Outcome, *driver.Guest, error) {
	if own := c.Guest.Image.MaxSteps; own != 0 {
		steps = own
	}
	want, err := c.interpret(steps)
	if err != nil || !want.atStepLimit {
		return want, c.Guest, err
	}
	return want, c.Guest.Counted(steps), nil
}

// untranslated is what differs if there is no executable to run.
const untranslated = "the translation"

// Run checks the case with the executable that build would ship.
func (c *Case) Run(ctx context.Context) (*Report, error) {
	want, shipped, err := c.Reference(DefaultSteps)
	if err != nil {
		return nil, err
	}
	report := &Report{
		File: c.Guest.Path, Machine: c.Guest.Machine, Status: want.Status,
		Instructions: want.State.Steps, Frames: len(want.State.Frames),
	}
	if !want.atStepLimit && c.Frames != 0 && uint64(report.Frames) == c.Frames {
		report.Limit = "frames"
	}
	if c.Guest.Lean {
		return c.runLean(ctx, want, report)
	}
	executable, err := shipped.Executable(ctx, backend.ModuleOptions{Displays: driver.AllDisplays})
	if driver.IsOurFault(err) {
		report.Differences = []Difference{{untranslated, "ended", err.Error()}}
		return report, nil
	}
	if err != nil {
		return nil, err
	}
	got, err := c.Execute(ctx, []string{executable}, 0, want)
	if err != nil {
		return nil, err
	}
	report.Differences, report.Interpreted = Compare(want, got), got.State.Interpreted
	if want.atStepLimit {
		report.Limit = "steps"
	}
	if report.Same = report.Differences == nil; report.Same {
		return report, nil
	}
	if report.Divergence, err = c.bisect(ctx, want.State.Steps); err != nil {
		return nil, fmt.Errorf("the engines differ (%s), and bisecting failed: %w", report.Differences[0], err)
	}
	if report.Divergence == nil {
		report.FinalStates = registers(want.State, got.State)
	}
	return report, nil
}
