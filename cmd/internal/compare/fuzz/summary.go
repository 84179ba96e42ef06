package fuzz

import (
	"fmt"
	"strings"
	"time"

	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
)

// A Summary is what a run has seen.
type Summary struct {
	Programs int
	Findings []Finding

	started   time.Time
	machines  []string
	lean      bool
	byMachine map[string]*tally
}

type tally struct {
	programs, stayed int
	verdicts         map[check.Verdict]int
	executed         [256]bool
}

// add counts a program, which is a finding if its result has a problem.
func (s *Summary) add(program Finding, r result) {
	machine := program.Options.Machine
	if s.byMachine[machine] == nil {
		s.byMachine[machine] = &tally{verdicts: map[check.Verdict]int{}}
	}
	t := s.byMachine[machine]
	s.Programs++
	t.verdicts[r.verdict]++
	if t.programs++; r.stayed {
		t.stayed++
	}
	for opcode, executed := range r.executed {
		t.executed[opcode] = t.executed[opcode] || executed
	}
	if program.Problem = r.problem; r.invalid != nil {
		program.Problem = "the generated source does not assemble: " + r.invalid.Error()
	}
	if program.Problem != "" {
		s.Findings = append(s.Findings, program)
	}
}

// Line sums the run up in one line.
func (s *Summary) Line() string {
	seconds := time.Since(s.started).Seconds()
	return fmt.Sprintf("%d programs in %.1fs (%.1f a second), %d with a difference", s.Programs, seconds, float64(s.Programs)/seconds, len(s.Findings))
}

// String gives a line for each machine, and then [Summary.Line].
func (s *Summary) String() string {
	var out strings.Builder
	for _, machine := range s.machines {
		t := s.byMachine[machine]
		if t == nil {
			continue
		}
		opcodes, covered := all.Named(machine).Opcodes, 0
		for _, opcode := range opcodes {
			if t.executed[opcode] {
				covered++
			}
		}
		share := func(n int) int { return 100 * n / t.programs }
		outcome := fmt.Sprintf("%d%% stayed in translated code throughout", share(t.stayed))
		if s.lean {
			outcome = fmt.Sprintf("%d%% ran lean to the same end, %d%% declined, %d%% unended in the interpreter",
				share(t.verdicts[check.Same]), share(t.verdicts[check.Declined]), share(t.verdicts[check.Unended]))
		}
		fmt.Fprintf(&out, "%-10s %d programs, %s, opcode coverage %d of %d\n", machine+":", t.programs, outcome, covered, len(opcodes))
	}
	return out.String() + s.Line() + "\n"
}
