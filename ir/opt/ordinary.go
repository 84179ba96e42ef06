package opt

import (
	"cmp"
	"slices"
	"sort"

	"github.com/vm2go/vm2go/ir"
)

// An ordinaryMap finds the bytes of a lean program's memory that have no mark against an access, and never will.
// An access that is shown to stay within such a run needs no check, so each gets the run that it probably lies in as its zone.
//
// For this to be right, all objects and constant text must be known, and no frame may cover ordinary memory.
type ordinaryMap struct {
	// Each kind of access has a zone of one region for each run, in order.
	loads, stores, byteStores []*ir.Zone
}

func mapOrdinary(m *ir.Machine) *ordinaryMap {
	var marked []ir.Span
	for _, object := range m.Data.Objects {
		marked = append(marked, object.Span)
	}
	unchanging := slices.Concat(marked, m.Fixed, m.Data.Constant)
	return &ordinaryMap{
		loads:      runsBetween(m.Data.Ordinary, marked),
		stores:     runsBetween(m.Data.Ordinary, unchanging),
		byteStores: runsBetween(m.Data.Ordinary, append(unchanging, m.Data.ReadOnly)),
	}
}

func runsBetween(whole ir.Span, holes []ir.Span) (runs []*ir.Zone) {
	holes = slices.DeleteFunc(slices.Clone(holes), ir.Span.Empty)
	slices.SortFunc(holes, func(a, b ir.Span) int { return cmp.Compare(a.Start, b.Start) })
	from := whole.Start
	for _, hole := range append(holes, ir.Span{Start: whole.End}) {
		if run := (ir.Span{Start: from, End: min(hole.Start, whole.End)}); !run.Empty() {
			runs = append(runs, &ir.Zone{Name: "data", Regions: []ir.Region{{Span: run}}})
		}
		from = max(from, hole.End)
	}
	return runs
}

// zoneAt returns the run that allows an access at an address, or nil.
func (o *ordinaryMap) zoneAt(access *ir.Value, addr uint64) *ir.Zone {
	runs := o.loads
	if access.Op == ir.Store && access.Accessed() == ir.U8 {
		runs = o.byteStores
	} else if access.Op == ir.Store {
		runs = o.stores
	}
	i := sort.Search(len(runs), func(i int) bool { return runs[i].Regions[0].End > addr })
	if i == len(runs) || runs[i].Regions[0].Start > addr {
		return nil
	}
	return runs[i]
}

// staysOrdinary reports whether a lean access that covers some bytes is within its run.
func staysOrdinary(access *ir.Value, bytes ir.Span) bool {
	return access.Zone != nil && access.Zone.Regions[0].Covers(bytes)
}
