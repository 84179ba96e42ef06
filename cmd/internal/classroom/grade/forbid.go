package grade

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/frontend"
)

// instructionWords finds a line's instruction after any label, and the word after that, which may name a syscall.
var instructionWords = regexp.MustCompile(`^\s*(?:[^\s:;"']+:\s*)*([A-Za-z]\w*)\s*(\w*)`)

// forbidden says where a program has one of some instructions, or returns "". It need not execute them.
func forbidden(g *driver.Guest, names []string) string {
	if names == nil {
		return ""
	}
	used := func(line string) string {
		parts := instructionWords.FindStringSubmatch(strings.ToUpper(line))
		switch {
		case parts == nil:
		// A compiler's choice of instructions is not its user's, but for these two.
		case slices.Contains(names, parts[1]) && (g.Compiled == nil || parts[1] == "MUL" || parts[1] == "DIV"):
			return parts[1]
		case parts[1] == "SYSCALL" && slices.Contains(names, parts[2]):
			return parts[2]
		}
		return ""
	}
	listing := watch.NewListing(g)
	for _, line := range g.Lines {
		if name := used(listing.Line(line.Number)); name != "" && g.Compiled == nil {
			return fmt.Sprintf("uses a forbidden instruction: %s, at %s", name, listing.Position(line.Addr))
		}
	}
	// This also finds another spelling, a syscall by its number, and what a binary holds.
	for line := range strings.Lines(frontend.Disassemble(g.Program)) {
		if name := used(line); name != "" {
			return "uses a forbidden instruction: " + name
		}
	}
	return ""
}
