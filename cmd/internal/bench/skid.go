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
			distances += fmt.Sprint(int64(location.Address-anchor), " ")
		}
	}
	child := exec.CommandContext(ctx, executable)
	child.Env = append(os.Environ(), guestprofile.LinesVariable+"="+distances)
	output, err := child.Output()
	if err != nil {
		return err
	}
	lines := strings.Fields(string(output))
	for i := range min(len(lines), len(leaves)) {
		line := outermost(leaves[i])
		before, _ := strconv.ParseInt(lines[i], 10, 64)
		if addr, known := places.address(before); known && places.loopOfLine(line.Line) == places.loopAt(addr) {
			line.Line = before
		}
	}
	return nil
}
