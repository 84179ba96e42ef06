package fuzz

import (
	"context"
	"slices"
	"strings"
)

// Shrink deletes lines from a finding for as long as the engines still differ.
func (f *Fuzzer) Shrink(ctx context.Context, finding Finding) (Finding, error) {
	const width = 16
	mostRounds := 40
	if f.Fast {
		mostRounds = 2000
	}
	lines := slices.Collect(strings.Lines(finding.Source))
	// Labels stay until nothing names them, so that most deletions still assemble.
	without := func(lines []string, gone func(i int) bool) (kept []string) {
		for i, line := range lines {
			if !gone(i) || isLabel(line) {
				kept = append(kept, line)
			}
		}
		text := strings.Join(kept, "")
		return slices.DeleteFunc(kept, func(line string) bool {
			return isLabel(line) && strings.Count(text, strings.Trim(line, ".:\n")) == 1
		})
	}

	chunk, from := max(len(lines)/width, 1), 0
	sizeBefore := len(lines)
	for round := 0; round < mostRounds && chunk > 0 && ctx.Err() == nil; round++ {
		// Each candidate drops one chunk. If several can go, the next batch tries dropping them together.
		var starts []int
		var candidates [][]string
		for ; from < len(lines) && len(starts) < width; from += chunk {
			starts = append(starts, from)
			candidates = append(candidates, without(lines, func(i int) bool { return i >= from && i < from+chunk }))
		}
		problems, err := f.problems(ctx, finding.subject, candidates)
		if err != nil {
			return finding, err
		}
		var spare []int
		candidates = nil
		for i, problem := range problems {
			if problem != "" {
				spare = append(spare, starts[i])
				candidates = append(candidates, without(lines, func(i int) bool {
					return slices.ContainsFunc(spare, func(start int) bool { return i >= start && i < start+chunk })
				}))
			}
		}
		if problems, err = f.problems(ctx, finding.subject, candidates); err != nil {
			return finding, err
		}
		for i, problem := range slices.Backward(problems) {
			if problem != "" {
				from -= len(lines) - len(candidates[i])
				lines, finding.Problem = candidates[i], problem
				finding.Source = strings.Join(lines, "")
				break
			}
		}
		if from = max(from, 0); from >= len(lines) {
			// Once single lines have gone, others may have become needless.
			if chunk > 1 || len(lines) == sizeBefore {
				chunk /= 2
			}
			from, sizeBefore = 0, len(lines)
		}
	}
	return finding, nil
}

func isLabel(line string) bool { return strings.HasSuffix(line, ":\n") }

// problems checks variants of a program.
func (f *Fuzzer) problems(ctx context.Context, s subject, variants [][]string) ([]string, error) {
	batch := make([]subject, len(variants))
	for i, lines := range variants {
		batch[i] = s
		batch[i].Source = strings.Join(lines, "")
	}
	results, err := f.checkBatch(ctx, batch)
	problems := make([]string, len(results))
	for i, r := range results {
		problems[i] = r.problem
	}
	return problems, err
}
