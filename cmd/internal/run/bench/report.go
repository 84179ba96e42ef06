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
	if r.Interpreter == nil {
		return []timings{{"native", r.Native}}
	}
	return []timings{{"interpreter", r.Interpreter}, {"native", r.Native}}
}

// summary returns the median and the spread, which is half the range as a share of the median.
func (t timings) summary() string {
	middle := median(t.runs)
	spread := 50 * float64(slices.Max(t.runs)-slices.Min(t.runs)) / float64(middle)
	return fmt.Sprintf("%v\t±%.1f%%", middle.Round(time.Microsecond), spread)
}

func median(runs []time.Duration) time.Duration {
	sorted := slices.Sorted(slices.Values(runs))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}

func (r *Result) rate(took time.Duration) float64 { return float64(r.Instructions) / took.Seconds() }

// String returns the timings as a table.
func (r *Result) String() string {
	var out strings.Builder
	counted, rateHeading := "", ""
	if r.Instructions > 0 {
		counted, rateHeading = fmt.Sprintf("%d instructions, ", r.Instructions), "\tinstructions/s"
	}
	fmt.Fprintf(&out, "%s (%s): %s%s\n", host.Printable(r.Name), r.Machine, counted, words.Count(len(r.Native), "run"))
	if r.Limit != "" {
		fmt.Fprintf(&out, "each run ended at %s\n", r.Limit)
	}
	table := tabwriter.NewWriter(&out, 0, 0, 3, ' ', 0)
	fmt.Fprintf(table, "\nengine\tmedian\tspread%s\n", rateHeading)
	for _, e := range r.engines() {
		rate := ""
		if r.Instructions > 0 {
			rate = fmt.Sprintf("\t%.1f million", r.rate(median(e.runs))/1e6)
		}
		fmt.Fprintf(table, "%s\t%s%s\n", e.name, e.summary(), rate)
	}
	_ = table.Flush() // A strings.Builder cannot fail.
	if r.Interpreter != nil {
		fmt.Fprintf(&out, "\nspeed-up: %.1fx\n", float64(median(r.Interpreter))/float64(median(r.Native)))
	}
	if median(r.Native) < 20*time.Millisecond {
		out.WriteString("The native time includes starting a process, which is much of so short a run.\n")
	}
	return out.String()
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
			fmt.Fprintf(&out, "BenchmarkRun/program=%s/engine=%s\t1\t%d ns/op", name, e.name, took.Nanoseconds())
			if r.Instructions > 0 {
				fmt.Fprintf(&out, "\t%.0f instructions/s", r.rate(took))
			}
			out.WriteString("\n")
		}
	}
	return out.String()
}
