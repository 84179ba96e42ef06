package bench

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/google/pprof/profile"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/host"
)

// HotSpots returns the guest's loops and lines that a profile has most samples in, and what holds each loop back.
func (b *Benchmark) HotSpots(r *Result, p *profile.Profile) (string, error) {
	const mostLoops, mostLines, fewestSamples = 5, 10, 30
	b.Progress("looking into the loops")
	t, err := b.try(r.native)
	if err != nil {
		return "", err
	}
	places := placesOf(r.native)
	byAddress, total := charge(p, places, t)
	if total < fewestSamples || len(byAddress) == 0 {
		return fmt.Sprintf("\nno hot spots: %s are too few to go by. The profiler takes one every 10 ms, so give the program more to do\n",
			words.Count(int(total), "sample")), nil
	}
	var out strings.Builder
	row := func(samples float64, text string) {
		fmt.Fprintf(&out, "  %5.1f%%  %s\n", 100*samples/total, strings.TrimSpace(host.Printable(text)))
	}

	byLoop := map[uint64]float64{}
	for addr, samples := range byAddress {
		if i := slices.Index(places.loops, places.loopAt(addr)); i >= 0 {
			byLoop[uint64(i)] += samples
		}
	}
	if len(byLoop) > 0 {
		fmt.Fprintf(&out, "\nhottest loops, without their inner loops, of %.0f samples:\n", total)
	}
	for _, i := range hottest(byLoop, mostLoops) {
		row(byLoop[i], places.describeLoop(places.loops[i]))
		for _, cause := range t.causes(places, places.loops[i]) {
			fmt.Fprintf(&out, "%12s%s\n", "", host.Printable(cause))
		}
	}

	listing := watch.NewListing(b.Guest)
	// A guest without arguments always loads.
	loaded, _ := b.Guest.Interpreter(nil).Load(host.New(host.Options{}), 0)
	fmt.Fprintf(&out, "\nhottest lines, of %.0f samples:\n", total)
	for _, addr := range hottest(byAddress, mostLines) {
		text := cmp.Or(strings.TrimSpace(listing.Line(b.Guest.LineAt(addr))), loaded.Disassemble(addr))
		row(byAddress[addr], cmp.Or(b.Guest.Image.Position(addr), fmt.Sprintf("0x%04X", addr))+"  "+text)
	}
	return out.String(), nil
}

// charge shares the samples out among the guest's instructions. Time in the runtime
// counts for the one that called it, and time in the interpreter for those that it took in the trial.
func charge(p *profile.Profile, places *places, t *trial) (byAddress map[uint64]float64, total float64) {
	byAddress = map[uint64]float64{}
	var elsewhere, interpreted float64
	for _, sample := range p.Sample {
		weight := float64(sample.Value[0])
		total += weight
		if line, inGuest := guestLine(sample); !inGuest {
			elsewhere += weight
		} else if addr, known := places.address(line); known {
			byAddress[addr] += weight
		}
	}
	for _, times := range t.interpreted {
		interpreted += float64(times)
	}
	const fewestInterpreted = 10_000
	for addr, times := range t.interpreted {
		if interpreted >= fewestInterpreted && elsewhere > 0 {
			byAddress[addr] += elsewhere * float64(times) / interpreted
		}
	}
	return byAddress, total
}

func hottest(samples map[uint64]float64, most int) []uint64 {
	keys := slices.SortedFunc(maps.Keys(samples), func(a, b uint64) int {
		return cmp.Or(cmp.Compare(samples[b], samples[a]), cmp.Compare(a, b))
	})
	keys = slices.DeleteFunc(keys, func(key uint64) bool { return samples[key] < 1 })
	return keys[:min(len(keys), most)]
}

// guestLine returns the innermost line of a sample's stack that is the guest's.
func guestLine(sample *profile.Sample) (int64, bool) {
	for _, location := range sample.Location {
		for _, line := range location.Line {
			if isGuests(line.Function) {
				return line.Line, true
			}
		}
	}
	return 0, false
}

func (p *places) describeLoop(loop ir.Span) string {
	position := p.Image.Position(loop.Start)
	if position == "" {
		return fmt.Sprintf("0x%04X-0x%04X", loop.Start, loop.End-1)
	}
	last := loop.End - 1
	for p.LineAt(last) == 0 {
		last--
	}
	return fmt.Sprintf("%s-%d  %s", position, p.LineAt(last), p.Image.Symbols.Name(loop.Start))
}
