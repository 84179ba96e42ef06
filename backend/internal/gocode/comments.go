package gocode

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/vm2go/vm2go/backend/internal/structure"
	"github.com/vm2go/vm2go/ir"
)

// A site is a statement that holds some of an instruction's work.
type site struct {
	pc     uint64
	origin *structure.Origin
	claim  claim
	// reg is the register that the statement sets, or nil.
	reg *ir.Reg
}

// A claim says how well a statement stands for an instruction. The best is first.
type claim uint8

const (
	doesIt claim = iota
	holdsIt
	guardsIt
	followsIt
)

// locate gives a value's statement its line, and offers it for comments. Reg is the register that it sets, or nil.
func (w *writer) locate(origin *structure.Origin, v *ir.Value, reg *ir.Reg) {
	own := site{pc: v.PC, origin: origin, claim: doesIt, reg: reg}
	if v.Op == ir.Guard {
		own.claim = guardsIt
	}
	w.sites = append(w.sites, own)
	origin.Line, origin.Checks = w.Line(v.PC), v.Checked
	for _, arg := range v.Args {
		w.locateFolded(origin, arg, max(own.claim, holdsIt))
	}
}

// locateCopy is locate for an assignment on the edge that leaves the instruction at pc.
func (w *writer) locateCopy(origin *structure.Origin, pc uint64, from *ir.Value, reg *ir.Reg) {
	w.sites = append(w.sites, site{pc: pc, origin: origin, claim: followsIt, reg: reg})
	if origin.Line = w.Line(pc); w.folded[from.ID] {
		origin.Line = w.Line(from.PC)
	}
	w.locateFolded(origin, from, holdsIt)
}

func (w *writer) locateFolded(origin *structure.Origin, v *ir.Value, c claim) {
	if !w.folded[v.ID] {
		return
	}
	w.sites = append(w.sites, site{pc: v.PC, origin: origin, claim: c})
	for _, arg := range v.Args {
		w.locateFolded(origin, arg, c)
	}
	if v.Checked {
		origin.Line, origin.Checks = w.Line(v.PC), true
	} else if v.Op.Divides() && !origin.Checks {
		origin.Line = w.Line(v.PC) // That is where the time goes, and so where a profile should point.
	}
}

func (g *Generator) commentAt(addr uint64) ir.Comment {
	if found := g.commentsIn(ir.Span{Start: addr, End: addr + 1}); len(found) > 0 {
		return found[0]
	}
	return ir.Comment{}
}

func (g *Generator) commentsIn(s ir.Span) []ir.Comment {
	all := g.Notes.Comments
	from := func(addr uint64) int { return sort.Search(len(all), func(i int) bool { return all[i].Addr >= addr }) }
	return all[from(s.Start):from(s.End)]
}

// stretchAt returns the addresses from the last label at or before one, up to the next label.
func (g *Generator) stretchAt(addr uint64) ir.Span {
	symbols := g.Image.Symbols
	next := sort.Search(len(symbols), func(i int) bool { return symbols[i].Addr > addr })
	stretch := ir.Span{End: math.MaxUint64}
	if next > 0 {
		stretch.Start = symbols[next-1].Addr
	}
	if next < len(symbols) {
		stretch.End = symbols[next].Addr
	}
	return stretch
}

// placeComments gives the statements the comments of each stretch that
// the function has code from, and returns those that are about the function itself.
func (w *writer) placeComments() (doc []string) {
	if w.f.Cold || w.f.Synthetic {
		return nil
	}
	if w.f.Kind == ir.Start && w.Notes.Heading != nil {
		doc = append(slices.Clone(w.Notes.Heading), "")
	}
	doc = append(doc, w.commentAt(w.f.Address).Above...)
	for len(doc) > 0 && doc[len(doc)-1] == "" {
		doc = doc[:len(doc)-1]
	}
	if len(w.Notes.Comments) == 0 || w.sites == nil {
		return slices.Clip(doc)
	}
	slices.SortStableFunc(w.sites, func(a, b site) int { return cmp.Compare(a.pc, b.pc) })
	var addresses []uint64
	for v := range w.f.Values {
		if v.Op != ir.Phi {
			addresses = append(addresses, v.PC)
		}
	}
	slices.Sort(addresses)
	for len(addresses) > 0 {
		stretch := w.stretchAt(addresses[0])
		inside := sort.Search(len(addresses), func(i int) bool { return addresses[i] >= stretch.End })
		inside = max(inside, 1)
		if w.f.Kind == ir.Routine {
			// A long stretch may have been cut into several routines.
			stretch = ir.Span{Start: addresses[0], End: addresses[inside-1] + 1}
		}
		w.commentOn(stretch)
		addresses = addresses[inside:]
	}
	return doc
}

func (w *writer) commentOn(stretch ir.Span) {
	for _, comment := range w.commentsIn(stretch) {
		near := w.sitesFrom(comment.Addr, stretch)
		if comment.Addr != w.f.Address {
			near[0].origin.Above = append(near[0].origin.Above, comment.Above...)
		}
		// A comment that has become a variable's name has said all that it had to.
		if comment.Beside != "" && (!w.lean || !w.locals.taken[comment.Beside]) {
			addBeside(bestSite(near, comment).origin, comment.Beside)
		}
	}
}

// addBeside gives a statement a comment. Those of several instructions share its line, as far as they fit.
func addBeside(origin *structure.Origin, text string) {
	const widest = 60
	switch {
	case origin.Beside == "":
		origin.Beside = text
	case slices.Contains(strings.Split(origin.Beside, "; "), text):
	case len(origin.Beside)+len(text) <= widest:
		origin.Beside += "; " + text
	default:
		origin.Above = append(origin.Above, origin.Beside)
		origin.Beside = text
	}
}

// sitesFrom returns the first few sites from an address to the end of its stretch, or else the nearest one.
func (w *writer) sitesFrom(addr uint64, stretch ir.Span) []site {
	const most = 32
	from := func(addr uint64) int {
		return sort.Search(len(w.sites), func(i int) bool { return w.sites[i].pc >= addr })
	}
	first, end := from(addr), from(stretch.End)
	switch {
	case first < end:
		return w.sites[first:min(end, first+most)]
	case first == len(w.sites) || first > 0 && w.sites[first-1].pc >= stretch.Start:
		return w.sites[first-1 : first]
	}
	return w.sites[first : first+1]
}

// bestSite prefers the instruction's own statement. One that has none, such as
// a move, goes with the next that sets its register, or else with the next of all.
func bestSite(near []site, comment ir.Comment) site {
	rank := func(s site) int {
		switch {
		case s.pc == comment.Addr && s.claim <= holdsIt:
			return int(s.claim)
		case s.reg != nil && s.reg.Name == comment.Subject && s.claim == followsIt:
			return 2
		case s.claim != guardsIt:
			return 3
		}
		return 4
	}
	return slices.MinFunc(near, func(a, b site) int { return rank(a) - rank(b) })
}
