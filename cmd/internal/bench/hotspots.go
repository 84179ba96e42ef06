package bench

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/pprof/profile"

	"github.com/vm2go/vm2go/cmd/internal/driver"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/host"
)

// HotSpots returns the guest's loops and lines that a profile has most samples in.
// Time in the runtime counts for the instruction that called it.
func HotSpots(g *driver.Guest, p *profile.Profile) string {
	const mostLoops, mostLines = 5, 10
	addresses := map[int]uint64{}
	for _, line := range g.Lines {
		addresses[line.Number] = line.Addr
	}
	loops := frontend.Lift(g.Program, guest.LiftOptions{}).Loops
	slices.SortStableFunc(loops, func(a, b ir.Span) int { return cmp.Compare(a.End-a.Start, b.End-b.Start) })

	var total int64
	byAddress, byLoop := map[uint64]int64{}, map[uint64]int64{}
	for _, sample := range p.Sample {
		total += sample.Value[0]
		line, inGuest := guestLine(sample)
		if !inGuest {
			continue
		}
		addr := uint64(line)
		if g.Lines != nil {
			addr = addresses[line]
		}
		byAddress[addr] += sample.Value[0]
		if i := slices.IndexFunc(loops, func(loop ir.Span) bool { return loop.Covers(ir.Span{Start: addr, End: addr + 1}) }); i >= 0 {
			byLoop[uint64(i)] += sample.Value[0]
		}
	}
	if len(byAddress) == 0 {
		return "no hot spots: the run is too short for the profiler, which samples every 10 ms\n"
	}

	var out strings.Builder
	list := func(title string, samples map[uint64]int64, most int, describe func(uint64) string) {
		if len(samples) > 0 {
			fmt.Fprintf(&out, "\n%s, of %d samples:\n", title, total)
		}
		keys := slices.SortedFunc(maps.Keys(samples), func(a, b uint64) int { return cmp.Or(cmp.Compare(samples[b], samples[a]), cmp.Compare(a, b)) })
		for _, key := range keys[:min(len(keys), most)] {
			fmt.Fprintf(&out, "  %5.1f%%  %s\n", 100*float64(samples[key])/float64(total), strings.TrimSpace(host.Printable(describe(key))))
		}
	}
	list("hottest loops, without their inner loops", byLoop, mostLoops, func(i uint64) string { return describeLoop(g, loops[i]) })
	list("hottest lines", byAddress, mostLines, describeInstructions(g))
	return out.String()
}

// guestLine returns the innermost line of a sample's stack that is the guest's.
func guestLine(sample *profile.Sample) (int, bool) {
	for _, location := range sample.Location {
		for _, line := range location.Line {
			if isGuests(line.Function) {
				return int(line.Line), true
			}
		}
	}
	return 0, false
}

func describeLoop(g *driver.Guest, loop ir.Span) string {
	position := g.Image.Position(loop.Start)
	if position == "" {
		return fmt.Sprintf("0x%04X-0x%04X", loop.Start, loop.End-1)
	}
	last := loop.End - 1
	for g.LineAt(last) == 0 {
		last--
	}
	return fmt.Sprintf("%s-%d  %s", position, g.LineAt(last), g.Image.Symbols.Name(loop.Start))
}

func describeInstructions(g *driver.Guest) func(addr uint64) string {
	// A guest without arguments always loads.
	loaded, _ := g.Interpreter(nil).Load(host.New(host.Options{}), 0)
	return func(addr uint64) string {
		return cmp.Or(g.Image.Position(addr), fmt.Sprintf("0x%04X", addr)) + "  " + loaded.Disassemble(addr)
	}
}
