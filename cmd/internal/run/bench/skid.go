package bench

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"

	"github.com/google/pprof/profile"

	guestprofile "github.com/vm2go/vm2go/runtime/profile"
)

// lookBack lists how many bytes of machine code before a sample are asked for their line. A division
// is so slow that the sample waits for the first few instructions that use its result.
var lookBack = [...]int64{0, 3, 6, 9, 12}

// undoSkid charges each sample in the guest's own code to the machine instruction
// before it, since an interrupt is only taken once a slow one has finished. A
// sample at the top of a loop stays: what comes before it is not what ran before it.
func undoSkid(ctx context.Context, p *profile.Profile, executable, path string, places *places) error {
	data, err := os.ReadFile(path + guestprofile.AnchorSuffix)
	if err != nil {
		return err
	}
	anchor, err := strconv.ParseUint(string(data), 10, 64)
	if err != nil {
		return err
	}
	outermost := func(l *profile.Location) *profile.Line { return &l.Line[len(l.Line)-1] }
	isCaller := map[*profile.Location]bool{}
	for _, sample := range p.Sample {
		for _, caller := range sample.Location[min(1, len(sample.Location)):] {
			isCaller[caller] = true
		}
	}
	var leaves []*profile.Location
	distances := " "
	for _, location := range p.Location {
		if !isCaller[location] && len(location.Line) > 0 && isGuests(outermost(location).Function) {
			leaves = append(leaves, location)
			for _, back := range lookBack {
				distances += fmt.Sprint(int64(location.Address-anchor)-back, " ")
			}
		}
	}
	child := exec.CommandContext(ctx, executable)
	child.Env = append(os.Environ(), guestprofile.LinesVariable+"="+distances)
	output, err := child.Output()
	if err != nil {
		return err
	}
	lines := strings.Fields(string(output))
	for i := range min(len(lines)/len(lookBack), len(leaves)) {
		line := outermost(leaves[i])
		loop := places.loopOfLine(line.Line)
		for j, text := range lines[i*len(lookBack):][:len(lookBack)] {
			before, _ := strconv.ParseInt(text, 10, 64)
			if addr, known := places.address(before); known && loop == places.loopAt(addr) && (j == 0 || places.divides[addr]) {
				line.Line = before
			}
		}
	}
	return nil
}
