package flow

import (
	"cmp"
	"slices"
	"sort"

	"github.com/vm2go/vm2go/ir"
)

// mergeSpans returns spans in order and apart, which is how the other functions here take them.
func mergeSpans(spans []ir.Span) (merged []ir.Span) {
	slices.SortFunc(spans, func(a, b ir.Span) int { return cmp.Compare(a.Start, b.Start) })
	for _, span := range spans {
		if last := len(merged) - 1; last >= 0 && span.Start <= merged[last].End {
			merged[last] = merged[last].Hull(span)
		} else {
			merged = append(merged, span)
		}
	}
	return merged
}

// from drops the spans that end at or before an address.
func from(spans []ir.Span, addr uint64) []ir.Span {
	return spans[sort.Search(len(spans), func(i int) bool { return spans[i].End > addr }):]
}

func overlapsAny(spans []ir.Span, span ir.Span) bool {
	later := from(spans, span.Start)
	return len(later) > 0 && later[0].Overlaps(span)
}

func without(spans, holes []ir.Span) (rest []ir.Span) {
	for _, span := range spans {
		for _, hole := range from(holes, span.Start) {
			if hole.Start >= span.End {
				break
			}
			rest = append(rest, ir.Span{Start: span.Start, End: hole.Start})
			span.Start = hole.End
		}
		rest = append(rest, span)
	}
	return slices.DeleteFunc(rest, ir.Span.Empty)
}
