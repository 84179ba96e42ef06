package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/google/pprof/profile"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/internal/scratch"
	guestprofile "github.com/vm2go/vm2go/runtime/profile"
)

// Profile runs the executable under Go's CPU profiler, again and again if it is
// quick, and returns the samples with the guest's lines pointing at its file.
func (b *Benchmark) Profile(ctx context.Context, r *Result) (merged *profile.Profile, err error) {
	const enoughSamples, longest = 150, 8 * time.Second
	b.Progress("profiling")
	executable, err := r.native.Executable(ctx, backend.ModuleOptions{Profile: true})
	if err != nil {
		return nil, err
	}
	dir, remove, err := scratch.New("profile")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, remove()) }()
	path := filepath.Join(dir, "profile")

	var runs []*profile.Profile
	places := placesOf(r.native)
	// A run much shorter than the sampling period of 10 ms gets no sample, however often it is repeated.
	for started, samples := time.Now(), int64(0); runs == nil || samples < enoughSamples && time.Since(started) < longest && slices.Min(r.Native) > 15*time.Millisecond; {
		b.Progress(fmt.Sprintf("profiling: %d of %d samples", samples, enoughSamples))
		if _, err := b.execute(ctx, r, executable, guestprofile.Variable+"="+path); err != nil {
			return nil, err
		}
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		run, err := profile.ParseData(data)
		if err == nil {
			err = undoSkid(ctx, run, executable, path, places)
		}
		if err != nil {
			return nil, err
		}
		for _, sample := range run.Sample {
			samples += sample.Value[0]
		}
		runs = append(runs, run)
	}
	if merged, err = profile.Merge(runs); err != nil {
		return nil, err
	}

	keepGuestFrames(merged)
	merged = merged.Compact()
	name, _ := b.Guest.Positions()
	source, err := filepath.Abs(filepath.Join(filepath.Dir(b.Guest.Path), filepath.Base(name)))
	for _, function := range merged.Function {
		if isGuests(function) {
			function.Filename, function.StartLine = source, max(function.StartLine, 1)
		}
	}
	for _, mapping := range merged.Mapping {
		mapping.File, mapping.HasFunctions, mapping.HasFilenames, mapping.HasLineNumbers = b.Guest.Stem(), true, true, true
	}
	return merged, err
}

// keepGuestFrames charges the runtime's time to the guest's lines that called it,
// so that pprof lists only the guest. A sample with no such line only counts in the total.
func keepGuestFrames(p *profile.Profile) {
	isOthers := func(line profile.Line) bool { return !isGuests(line.Function) }
	hasGuests := func(l *profile.Location) bool {
		return slices.ContainsFunc(l.Line, func(line profile.Line) bool { return !isOthers(line) })
	}
	for _, location := range p.Location {
		if hasGuests(location) {
			location.Line = slices.DeleteFunc(location.Line, isOthers)
		}
	}
	for _, sample := range p.Sample {
		if slices.ContainsFunc(sample.Location, hasGuests) {
			sample.Location = slices.DeleteFunc(sample.Location, func(l *profile.Location) bool { return !hasGuests(l) })
		} else {
			sample.Location = nil
		}
	}
}

// isGuests reports whether a //line comment has moved a function into the guest's file.
func isGuests(function *profile.Function) bool {
	return strings.HasPrefix(function.Name, "main.") && filepath.Ext(function.Filename) != ".go"
}
