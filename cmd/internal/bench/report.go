package bench

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/host"
)

type timings struct {
	name string
	runs []time.Duration
}

func (r *Result) engines() []timings {
	return []timings{{"interpreter", r.Interpreter}, {"native", r.Native}}
}

func median(runs []time.Duration) time.Duration {
	sorted := slices.Sorted(slices.Values(runs))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}

func (r *Result) rate(took time.Duration) float64 { return float64(r.Instructions) / took.Seconds() }

// String returns the timings as a table. The spread is half the range, as a share of the median.
func (r *Result) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s (%s): %d instructions, %s\n", host.Printable(r.Name), r.Machine, r.Instructions, words.Count(len(r.Native), "run"))
	if r.Limit != "" {
		fmt.Fprintf(&out, "each run ended at %s\n", r.Limit)
	}
	table := tabwriter.NewWriter(&out, 0, 0, 3, ' ', 0)
	fmt.Fprintln(table, "\nengine\tmedian\tspread\tinstructions/s")
	for _, e := range r.engines() {
		middle := median(e.runs)
		spread := 50 * float64(slices.Max(e.runs)-slices.Min(e.runs)) / float64(middle)
		fmt.Fprintf(table, "%s\t%v\t±%.1f%%\t%.1f million\n", e.name, middle.Round(time.Microsecond), spread, r.rate(middle)/1e6)
	}
	_ = table.Flush() // A strings.Builder cannot fail.
	fmt.Fprintf(&out, "\nspeed-up: %.1fx", float64(median(r.Interpreter))/float64(median(r.Native)))
	if median(r.Native) < 20*time.Millisecond {
		out.WriteString(" (the native time includes starting a process, which is much of so short a run)")
	}
	return out.String() + "\n"
}

// GoFormat returns the timings as benchstat reads them.
func (r *Result) GoFormat() string {
	name := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '_'
	}, r.Name)
	var out strings.Builder
	fmt.Fprintf(&out, "goos: %s\ngoarch: %s\nmachine: %s\n", runtime.GOOS, runtime.GOARCH, r.Machine)
	for _, e := range r.engines() {
		for _, took := range e.runs {
			fmt.Fprintf(&out, "BenchmarkRun/program=%s/engine=%s\t1\t%d ns/op\t%.0f instructions/s\n", name, e.name, took.Nanoseconds(), r.rate(took))
		}
	}
	return out.String()
}
