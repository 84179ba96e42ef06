package conform

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/machine/probe"
)

// A Finding is the smallest program that shows one cause of differences.
type Finding struct {
	*trial
	// Cause is an instruction, or something that many share.
	Cause string
	// Instructions lists those whose probes have shown it, and Programs counts the programs that have.
	Instructions []string
	Programs     int
	last         *trial
}

// Problem words the first difference.
func (f *Finding) Problem() string { return f.differences[0].AgainstText() }

// A suspect is a probe whose output differs.
type suspect struct {
	probe.Probe
	// cause is a guess from which of its words is the first to differ, or "" if its output is missing.
	cause string
}

// suspects returns the probes whose output differs. Once the outputs have lost step, that is all the rest.
func (r *trial) suspects() (suspects []suspect) {
	ours := strings.Split(string(r.ours.Output()), r.Terminator)
	theirs := strings.Split(string(r.theirs.Output()), r.Terminator)
	inStep := len(ours) == len(theirs) && len(ours) >= len(r.Probes)
	for i, p := range r.Probes {
		switch present := i < min(len(ours), len(theirs)); {
		case present && ours[i] == theirs[i] && (inStep || suspects == nil) && i+1 < len(ours):
		case present && inStep:
			suspects = append(suspects, suspect{p, causeOf(p, strings.Fields(ours[i]), strings.Fields(theirs[i]))})
		default:
			suspects = append(suspects, suspect{Probe: p})
		}
	}
	return suspects
}

func causeOf(p probe.Probe, ours, theirs []string) string {
	printing := slices.DeleteFunc(slices.Clone(p.Parts), func(part probe.Part) bool { return part.Print == nil })
	word := 0
	for word < min(len(ours), len(theirs)) && ours[word] == theirs[word] {
		word++
	}
	if len(printing) == 0 || len(ours) != len(theirs) {
		return p.Name
	}
	return cmp.Or(printing[min(word, len(printing)-1)].Shows, p.Name)
}

// explain traces a program's differences to their causes, and shrinks a finding for each new one.
func (t *Tester) explain(ctx context.Context, s *Summary, whole *trial) error {
	explained := false
	for _, suspect := range whole.suspects() {
		known := s.causes[whole.Machine+suspect.cause]
		if known == nil || suspect.cause == "" {
			alone, err := t.try(ctx, whole.With(suspect.Probe))
			if err != nil {
				return err
			}
			if alone.differences == nil {
				continue
			}
			if known, err = t.findingFor(ctx, s, alone); err != nil {
				return err
			}
		}
		known.note(whole, suspect.Name)
		if explained = true; whole.hung() {
			break
		}
	}
	if explained {
		return nil
	}
	// It takes several probes together.
	finding, err := t.findingFor(ctx, s, whole)
	if err == nil {
		finding.note(whole, finding.Probes[len(finding.Probes)-1].Name)
	}
	return err
}

func (f *Finding) note(program *trial, instruction string) {
	if f.last != program {
		f.last = program
		f.Programs++
	}
	if at, known := slices.BinarySearch(f.Instructions, instruction); !known {
		f.Instructions = slices.Insert(f.Instructions, at, instruction)
	}
}

// cause names what a program of few probes shows.
func (r *trial) cause() string {
	for _, suspect := range r.suspects() {
		if suspect.cause != "" {
			return suspect.cause
		}
	}
	return r.Probes[len(r.Probes)-1].Name
}

// findingFor returns the finding that explains a differing program, and adds one if none does.
func (t *Tester) findingFor(ctx context.Context, s *Summary, r *trial) (*Finding, error) {
	key := r.Machine + r.cause()
	if known := s.causes[key]; known != nil {
		return known, nil
	}
	small, err := t.shrink(ctx, r)
	if err != nil {
		return nil, err
	}
	found := s.causes[r.Machine+small.cause()]
	// A program that has all that a finding has may differ for that reason. The smaller one is then the finding.
	for _, f := range s.Findings {
		if found == nil && small.includes(f.trial) {
			found = f
		} else if found == nil && f.includes(small) {
			found = f
			f.trial = small
			f.Cause = small.cause()
		}
	}
	if found == nil {
		found = &Finding{trial: small, Cause: small.cause()}
		s.Findings = append(s.Findings, found)
	}
	s.causes[key] = found
	s.causes[r.Machine+small.cause()] = found
	return found, nil
}

// includes reports whether a program has every opcode and syscall of another, its end aside.
func (r *trial) includes(other *trial) bool {
	var own []string
	for _, line := range r.Code() {
		own = append(own, probe.Instruction(line))
	}
	mine, others := r.opcodesOfProbes(), other.opcodesOfProbes()
	for opcode, executed := range others {
		if executed && !mine[opcode] {
			return false
		}
	}
	return r.Machine == other.Machine && !slices.ContainsFunc(other.Code(), func(line string) bool {
		return probe.Instruction(line) != "" && !slices.Contains(own, probe.Instruction(line))
	})
}

// opcodesOfProbes leaves out the opcode that the program ended with.
func (r *trial) opcodesOfProbes() [256]bool {
	opcodes := r.opcodes
	if pc, code := r.ours.State.Registers[0].Value, r.c.Guest.Image.Bytes; r.ours.Status == 0 && pc < uint64(len(code)) {
		opcodes[code[pc]] = false
	}
	return opcodes
}

// shrink drops probes, and then their optional parts, for as long as the program ends alike here and still differs there.
func (t *Tester) shrink(ctx context.Context, r *trial) (*trial, error) {
	attempt := func(probes []probe.Probe) error {
		smaller, err := t.try(ctx, r.With(probes...))
		if err == nil && smaller.differences != nil && smaller.ours.Status == r.ours.Status {
			r = smaller
		}
		return err
	}
	// Each attempt that hangs takes a whole timeout.
	for i := len(r.Probes) - 1; i >= 0 && len(r.Probes) > 1 && !r.hung(); i-- {
		if err := attempt(slices.Delete(slices.Clone(r.Probes), i, i+1)); err != nil {
			return nil, err
		}
	}
	for i := range r.Probes {
		for j := len(r.Probes[i].Parts) - 1; j >= 0 && !r.hung(); j-- {
			if !r.Probes[i].Parts[j].Optional {
				continue
			}
			probes := slices.Clone(r.Probes)
			probes[i].Parts = slices.Delete(slices.Clone(probes[i].Parts), j, j+1)
			if err := attempt(probes); err != nil {
				return nil, err
			}
		}
	}
	return r, nil
}
