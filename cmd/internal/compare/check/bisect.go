package check

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/frontend"
)

// A Divergence is the first place where the engines part.
type Divergence struct {
	// Step counts instructions from 1, up to and including the one at fault.
	Step        uint64 `json:"step"`
	Address     uint64 `json:"address"`
	Instruction string `json:"instruction"`
	// Position and Source are empty for a binary without its source.
	Position string `json:"position,omitempty"`
	Source   string `json:"source,omitempty"`
	// Differences are those at the end of the instruction's block, the first place that translated code can stop.
	Differences []Difference `json:"differences"`
	Go          []string     `json:"go"`
}

// A probe is both engines stopped after the same number of steps.
type probe struct {
	steps       uint64
	interpreted uint64
	differences []Difference
}

// bisect returns nil if a build that counts steps agrees with the interpreter.
func (c *Case) bisect(ctx context.Context, total uint64) (*Divergence, error) {
	executable, err := c.Guest.Counted(total+1).Executable(ctx, backend.ModuleOptions{})
	if err != nil {
		return nil, err
	}
	stopAt := func(steps uint64) (probe, error) {
		want, err := c.interpret(steps)
		if err != nil {
			return probe{}, err
		}
		got, err := c.Execute(ctx, []string{executable}, steps, want)
		return probe{steps, got.State.Interpreted, Compare(want, got)}, err
	}

	// A wrong value may be overwritten later, so the search doubles from the start before it halves.
	var good, bad probe
	for bad.differences == nil {
		if good = bad; good.steps > total {
			return nil, nil
		}
		next := min(max(2*good.steps, 1), total+1)
		if good.steps < total {
			next = min(next, total)
		}
		if bad, err = stopAt(next); err != nil {
			return nil, err
		}
	}
	for bad.steps-good.steps > 1 {
		middle, err := stopAt(good.steps + (bad.steps-good.steps)/2)
		if err != nil {
			return nil, err
		}
		if middle.differences == nil {
			good = middle
		} else {
			bad = middle
		}
	}
	// One step short, the interpreter ran all of the faulty block but its last instruction.
	blockSize := 1 + good.interpreted - min(bad.interpreted, good.interpreted)
	return c.blame(bad, min(blockSize, bad.steps))
}

// blame picks the instruction of a block at which the first of the differing values got its last change.
func (c *Case) blame(bad probe, blockSize uint64) (*Divergence, error) {
	var trail []Divergence
	var addresses []uint64
	lastChange := map[string]int{}
	stepThrough := func(s *session) {
		for before := s.State(); len(trail) < int(blockSize); {
			trail = append(trail, Divergence{Step: before.Steps + 1, Address: s.PC, Instruction: s.Disassemble(s.PC)})
			addresses = append(addresses, s.PC)
			s.Extend(1)
			_ = s.Run() // It ends at the step limit, or as the probe did.
			after := s.State()
			for _, change := range compareStates(before, after) {
				lastChange[change.What] = len(trail) - 1
			}
			before = after
		}
	}
	if _, err := c.interpretThen(bad.steps-blockSize, stepThrough); err != nil {
		return nil, err
	}
	culprit := len(trail) - 1
	for _, d := range bad.differences {
		if at, changed := lastChange[d.What]; changed {
			culprit = min(culprit, at)
		}
	}

	d := &trail[culprit]
	d.Differences, d.Position = bad.differences, c.Guest.Image.Position(d.Address)
	if !frontend.IsBinary(c.Guest.Path, c.Guest.Data) {
		d.Source = strings.TrimSpace(frontend.SourceLine(c.Guest.Data, c.Guest.LineAt(d.Address)))
	}
	var err error
	d.Go, err = c.generatedGo(addresses)
	return d, err
}

// generatedGo returns the statements that come from the instructions, each after its guest line.
func (c *Case) generatedGo(addresses []uint64) (statements []string, err error) {
	const most = 40
	module, err := c.Guest.Module(toolchain.Native, backend.ModuleOptions{})
	if err != nil {
		return nil, err
	}
	wanted := map[string]bool{}
	_, line := c.Guest.Positions()
	for _, addr := range addresses {
		wanted[strconv.Itoa(line(addr))] = true
	}
	for _, name := range slices.Sorted(maps.Keys(module)) {
		if statements != nil {
			break
		}
		lines := strings.Split(string(module[name]), "\n")
		for i, text := range lines {
			number := text[strings.LastIndex(text, ":")+1:]
			if strings.HasPrefix(text, "//line ") && wanted[number] && len(statements) < most {
				statements = append(statements, fmt.Sprintf("%5s  %s", number, strings.ReplaceAll(strings.TrimPrefix(lines[i+1], "\t"), "\t", "    ")))
			}
		}
	}
	return statements, nil
}
