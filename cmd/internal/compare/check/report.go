package check

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/runtime/host"
)

// String returns one line for a guest that passed, and the details for one that did not.
func (r *Report) String() string {
	var out strings.Builder
	say := func(format string, args ...any) { fmt.Fprintln(&out, host.Printable(fmt.Sprintf(format, args...))) }
	list := func(title string, differences []Difference) {
		say("  %s", title)
		for _, d := range differences {
			say("    %s", d)
		}
	}
	if r.Error != "" {
		say("ERROR %s: not checked", r.File)
		return out.String()
	}

	verdict, ending := "DIFF ", fmt.Sprintf("status %d", r.Status)
	if r.Same {
		verdict = "ok   "
	}
	switch r.Limit {
	case "steps":
		ending = "compared at the step limit (--max-steps)"
	case "frames":
		ending = fmt.Sprintf("compared at the frame limit of %d (--frames)", r.Frames)
	}
	if r.Lean == Unended {
		ending = "not compared, since it has not ended, and a lean run counts no steps"
	}
	if r.Lean != "" {
		say("%-8s %s: %d instructions, %s", r.Lean, r.File, r.Instructions, ending)
		if r.Declined != "" {
			say("    %s", r.Declined)
		}
		for _, d := range r.Differences {
			say("    %s", d)
		}
		return out.String()
	}
	if r.Against != "" {
		say("%s %s: %d instructions, %s", verdict, r.File, r.Instructions, ending)
		for _, d := range r.Differences {
			say("    %s", d.AgainstText())
		}
		return out.String()
	}
	say("%s %s: %d instructions, %d interpreted, %s", verdict, r.File, r.Instructions, r.Interpreted, ending)
	if r.Same {
		return out.String()
	}

	if first := r.Differences[0]; first.What == untranslated {
		say("  %s", first.Native)
		return out.String()
	}
	list("at the end:", r.Differences)
	d := r.Divergence
	if d == nil {
		list("the difference vanishes once steps are counted, so it cannot be bisected; the final states are:", r.FinalStates)
		return out.String()
	}
	say("  the states first part at step %d:", d.Step)
	if d.Position != "" {
		say("    %s: %s", d.Position, d.Source)
	}
	say("    0x%04X: %s", d.Address, d.Instruction)
	list("after its block:", d.Differences)
	say("  generated Go for the block, by line:")
	for _, statement := range d.Go {
		say("  %s", statement)
	}
	return out.String()
}
