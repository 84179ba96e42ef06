package check

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/process"
)

// A Verdict says how a lean run compares with the interpreter's.
type Verdict string

// The verdicts. Only Wrong is a failure.
const (
	Same     Verdict = "same"
	Declined Verdict = "declined"
	Wrong    Verdict = "wrong"
	// Unended is that of a guest that the interpreter has not run to its end. A lean run counts no steps to stop at.
	Unended Verdict = "unended"
)

// Judge compares a lean run with the interpreter's, which has ended. Final registers and memory do not count.
func Judge(want, got *Outcome) (Verdict, []Difference) {
	verdict, differences := Same, []Difference(nil)
	switch {
	case got.broken != "":
		differences = Compare(want, got)
	case got.Status == process.StatusDeclined && strings.Contains(got.Ending, "without --lean"):
		verdict, differences = Declined, compareStarts(want, got)
	default:
		differences = compareEnds(want, got)
	}
	if differences != nil {
		return Wrong, differences
	}
	return verdict, nil
}

// guestErrors returns what the guest itself wrote to standard error, as far as that was kept.
func (o *Outcome) guestErrors() []byte {
	if o.Ending == "" {
		return o.stderr.start
	}
	return o.stderr.start[:min(len(o.stderr.start), int(o.stderr.size)-len(o.Ending)-1)]
}

// compareStarts returns what a declined run has done that the whole run does not start with.
func compareStarts(want, got *Outcome) (differences []Difference) {
	if got.stdout.size > want.stdout.size || !bytes.HasPrefix(want.stdout.start, got.stdout.start) {
		differences = append(differences, compareStreams("standard output", want.stdout, got.stdout))
	}
	if !bytes.HasPrefix(want.guestErrors(), got.guestErrors()) {
		differences = append(differences, compareStreams("standard error", want.stderr, got.stderr))
	}
	all, shown := want.State.Frames, got.State.Frames
	if len(shown) > len(all) || !slices.Equal(all[:len(shown)], shown) {
		differences = append(differences, Difference{"the frames", fmt.Sprintf("%X", all), fmt.Sprintf("%X", shown)})
	}
	return differences
}

func compareEnds(want, got *Outcome) []Difference {
	visible := func(o *Outcome) *Outcome {
		return &Outcome{Status: o.Status, State: &engine.State{Frames: o.State.Frames}, stdout: o.stdout, files: o.files}
	}
	differences := Compare(visible(want), visible(got))
	ending, fromGuest := bytes.CutPrefix(got.stderr.start, want.guestErrors())
	if !fromGuest || want.stderr.size <= keptOutput && !sameEnding(want.Ending, string(ending)) {
		differences = append(differences, Difference{"the ending", fmt.Sprintf("%.200q", want.Ending), fmt.Sprintf("%.200q", ending)})
	}
	return differences
}

var faultLine = regexp.MustCompile(`^(.*:\d+: )?fault at (0x\w+)(?: \(.*?\))?: (.*)`)

// sameEnding reports whether a lean run's message has the cause and the line of the interpreter's.
func sameEnding(want, got string) bool {
	const position, address, cause = 1, 2, 3
	full, lean := faultLine.FindStringSubmatch(want), faultLine.FindStringSubmatch(got)
	if full == nil || lean == nil {
		return want == strings.TrimSpace(got)
	}
	// Code in the middle of an instruction has no line of its own, and gets a neighbour's.
	samePlace := full[position] == lean[position] && (full[position] != "" || full[address] == lean[address]) ||
		full[position] == "" && lean[position] != ""
	// A lean cause may lack the numbers, which come before any last part in brackets.
	what, kind, _ := strings.Cut(lean[cause], " (")
	return samePlace && strings.Contains(full[cause], what) && strings.Contains(full[cause], kind)
}

// runLean is Run for a lean guest.
func (c *Case) runLean(ctx context.Context, want *Outcome, report *Report) (*Report, error) {
	if want.atStepLimit {
		report.Lean, report.Limit = Unended, "steps"
		return report, nil
	}
	executable, err := c.Guest.Executable(ctx, backend.ModuleOptions{Displays: driver.AllDisplays})
	switch {
	case errors.As(err, new(*engine.Declined)):
		report.Lean, report.Declined = Declined, err.Error()
		return report, nil
	case driver.IsOurFault(err):
		report.Lean, report.Differences = Wrong, []Difference{{untranslated, "ended", err.Error()}}
		return report, nil
	case err != nil:
		return nil, err
	}
	got, err := c.Execute(ctx, []string{executable}, 0, want)
	if err != nil {
		return nil, err
	}
	report.Lean, report.Differences = Judge(want, got)
	report.Same = report.Lean == Same
	if report.Lean == Declined {
		report.Declined = strings.TrimPrefix(got.Ending, "vm2go: ")
	}
	return report, nil
}
