package bench

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/host"
)

// A Comparison is the timings of two guests that took turns.
type Comparison struct{ First, Second *Result }

// Compare times two guests in turn. With settle, it goes on past their Count while the executables are quick and the ratio unsure.
func Compare(ctx context.Context, first, second *Benchmark, settle bool) (c Comparison, err error) {
	const mostRuns, patience, closeEnough = 200, 5 * time.Second, 1.01
	if c.First, err = first.prepare(ctx); err != nil {
		return c, err
	}
	if c.Second, err = second.prepare(ctx); err != nil {
		return c, err
	}
	var spent time.Duration
	for run := 0; err == nil; run++ {
		if run >= first.Count {
			if !settle || run == mostRuns || spent > patience || run >= 10 && c.estimate().margin < closeEnough {
				break
			}
			first.NativeOnly, second.NativeOnly = true, true
		}
		// Each goes first as often as the other, since the second finds the processor warm.
		if run%2 == 0 {
			err = cmp.Or(first.round(ctx, c.First, run), second.round(ctx, c.Second, run))
		} else {
			err = cmp.Or(second.round(ctx, c.Second, run), first.round(ctx, c.First, run))
		}
		if err == nil {
			spent += c.First.Native[run] + c.Second.Native[run]
		}
	}
	return c, err
}

// An estimate is a ratio, and the factor that it may be off by in either direction, at 95% confidence.
type estimate struct{ ratio, margin float64 }

// estimate divides the first's time by the second's. It takes Student's t interval over the logarithms of each turn's ratio.
func (c Comparison) estimate() estimate {
	n := float64(len(c.First.Native))
	var sum, squares float64
	for i, took := range c.First.Native {
		log := math.Log(float64(took) / float64(c.Second.Native[i]))
		sum += log
		squares += log * log
	}
	mean := sum / n
	if n < 2 {
		return estimate{ratio: math.Exp(mean), margin: math.Inf(1)}
	}
	variance := max(squares-n*mean*mean, 0) / (n - 1)
	return estimate{ratio: math.Exp(mean), margin: math.Exp(studentT(int(n)-1) * math.Sqrt(variance/n))}
}

// studentT returns the two-sided 95% point for some degrees of freedom.
func studentT(freedom int) float64 {
	if small := [...]float64{12.71, 4.30, 3.18, 2.78, 2.57, 2.45}; freedom <= len(small) {
		return small[freedom-1]
	}
	return 1.96 + 2.8/float64(freedom)
}

// isNoise reports whether the two may well be equally fast. Where code happens to lie in memory is worth a few percent by itself.
func (e estimate) isNoise() bool {
	const layout = 1.03
	return max(e.ratio, 1/e.ratio) <= max(e.margin, layout)
}

// String returns the timings as a table, and the verdict.
func (c Comparison) String() string {
	var out strings.Builder
	first, second := host.Printable(c.First.Name), host.Printable(c.Second.Name)
	fmt.Fprintf(&out, "%s against %s: %s of each, in turn\n", first, second, words.Count(len(c.First.Native), "run"))
	table := tabwriter.NewWriter(&out, 0, 0, 3, ' ', 0)
	fmt.Fprintln(table, "\nprogram\tengine\tmedian\tspread\tinstructions")
	for _, r := range [...]*Result{c.First, c.Second} {
		for _, e := range r.engines() {
			count := "not counted"
			if r.Instructions > 0 {
				count = fmt.Sprint(r.Instructions)
			}
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", host.Printable(r.Name), e.name, e.summary(), count)
		}
	}
	_ = table.Flush() // A strings.Builder cannot fail.
	for _, r := range [...]*Result{c.First, c.Second} {
		if r.Limit != "" {
			fmt.Fprintf(&out, "each run of %s ended at %s\n", host.Printable(r.Name), r.Limit)
		}
	}
	return out.String() + "\n" + c.verdict(first, second)
}

func (c Comparison) verdict(first, second string) string {
	e := c.estimate()
	text := fmt.Sprintf("ratio: %s takes %.2f times as long as %s", first, e.ratio, second)
	if !math.IsInf(e.margin, 0) {
		text += fmt.Sprintf(" (between %.2f and %.2f, at 95%% confidence)", e.ratio/e.margin, e.ratio*e.margin)
	}
	switch {
	case math.IsInf(e.margin, 0):
		text += "\nOne run cannot tell a difference from noise: raise --count."
	case e.isNoise():
		text += "\nThe difference is noise: neither is measurably faster."
	case e.ratio < 1:
		text += "\n" + first + " is faster."
	default:
		text += "\n" + second + " is faster."
	}
	if c.First.output != c.Second.output || c.First.status != c.Second.status {
		return text + "\nTheir outputs differ.\n"
	}
	return text + "\nTheir outputs are the same.\n"
}
