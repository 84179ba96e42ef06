// Package generate writes random guest programs that end by themselves, for
// differential testing. The same machine and seed always give the same program.
//
// About half the programs are well behaved, so that they stay in translated code
// and exercise the optimiser: they have the loops, frames and idioms that its
// passes look for. The others break what a pass would like to assume: they have
// Careless habits throughout, or a few odd statements, or a damaged binary.
package generate

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
)

// A Program is a generated source and what to run it with.
type Program struct {
	Name    string
	Source  string
	Options guest.Options
	// Stripped asks for the program to be checked as a binary, without what its source tells.
	Stripped bool
	// Damage asks for it to be checked as a binary with these changes, if that still loads.
	Damage []Edit
	Args   []string
	Stdin  string
}

// An Edit overwrites bytes of a binary, as far as it goes.
type Edit struct {
	At    int
	Bytes []byte
}

// A Style writes one machine's statements. The writer arranges them.
type Style interface {
	// Program writes the whole source, through the writer's block.
	Program()
	// Simple writes a statement that has no block inside it.
	Simple()
	// Subroutine writes calls of one that is entered by a jump, and returns by a code.
	Subroutine()
	// Search writes a loop that ends on what it computes or loads, and not on a count.
	Search()
	// Surprise writes code that suggests a constant, a table or a way back, and may then do something else.
	Surprise()
	// Hazard writes a statement near the edge of what a lean translation accepts, and report one that prints the state.
	Hazard()
	Report()
	// Oddity writes a statement that may fault, or leave translated code.
	Oddity()

	// Damage returns a change to the finished program's header or code.
	Damage() Edit
	Define(label string)
	Jump(label string)
	// JumpSometimes jumps on some condition.
	JumpSometimes(label string)
	// Counter starts a count, and returns what counts it down and jumps back until it is over.
	Counter(rounds int, entersSideways bool) (again func(label string))
}

// A Generator names a machine, and starts the writing of one of its programs.
type Generator struct {
	Machine string
	Start   func(*Writer) Style
}

// New returns the program for a seed.
func (g Generator) New(seed uint64) Program {
	return g.write(rand.NewPCG(seed, 0x766D32676F), false)
}

// NewLean is New for a lean translation. Its programs print what they compute, since their final state is not
// compared. Most keep clear of dead state, but come as near to it as they can; the others go just beyond.
func (g Generator) NewLean(seed uint64) Program {
	return g.write(rand.NewPCG(seed, 0x6C65616E), true)
}

func (g Generator) write(source rand.Source, lean bool) Program {
	w := &Writer{Rand: rand.New(source), Lean: lean}
	w.Options = guest.Options{Machine: g.Machine, Original: w.Chance(15)}
	if w.Chance(12) && !lean {
		w.Options.MaxSteps = uint64(Pick(w, 1+w.IntN(400), 1_000_000))
	}
	if w.Stripped = w.Chance(25); w.Chance(22) {
		w.Oddities = 1 + w.IntN(2)
	}
	w.Large = w.IntN(300) == 1 && !lean // A lean function is never cut up.
	w.small = w.Chance(60)
	w.Careless = w.Chance(30)
	if lean && w.Chance(70) {
		w.Oddities, w.Careless, w.Tidy = 0, false, true
	}
	if lean && w.Chance(30) {
		w.Oddities, w.Careless, w.Tidy, w.small, w.hazardsOnly = 0, false, w.Chance(40), true, true
	}
	w.machine = g.Start(w)
	w.machine.Program()
	w.Source = w.text.String()
	if w.Chance(10) && !w.Tidy {
		for range w.Between(1, 3) {
			w.Damage = append(w.Damage, w.machine.Damage())
		}
	}
	return w.Program
}

// A Writer writes one program, and makes its random choices.
type Writer struct {
	*rand.Rand
	Program
	machine  Style
	text     strings.Builder
	labels   int
	Oddities int
	// Large asks for one block that is too long for one Go function.
	Large bool
	// small keeps functions short, so that more programs are checked, and fewer end before a statement is reached.
	small bool
	// Careless lets ordinary statements do what may not be meant: reach past a frame, or test and move SP.
	Careless bool
	// Lean asks for a program for a lean translation, and tidy for one that should not be declined.
	Lean, Tidy bool
	// hazardsOnly leaves out other statements, whose pointers keep most data in memory.
	hazardsOnly bool
	// Later writes the functions that statements have called for.
	Later []func()
	// Depth is the nesting of the block being written.
	Depth int
}

// Pick returns one of some choices.
func Pick[T string | int | int64 | uint64 | func()](w *Writer, choices ...T) T {
	return choices[w.IntN(len(choices))]
}

// Chance is true that many times in a hundred.
func (w *Writer) Chance(percent int) bool { return w.IntN(100) < percent }

// Between returns a number from low to high.
func (w *Writer) Between(low, high int) int { return low + w.IntN(high-low+1) }

// Number returns a signed number of the given width, often at an edge.
func (w *Writer) Number(bits int) int64 {
	n := Pick(w, 0, 1, 2, -1, -2, 255, 256, int64(1)<<(bits-1), int64(1)<<(bits-1)-1, int64(1)<<w.IntN(bits),
		int64(w.IntN(20)), int64(w.IntN(200))-100, w.Int64(), w.Int64())
	return n << (64 - bits) >> (64 - bits)
}

// Say writes statements, which the format separates with " / ".
func (w *Writer) Say(format string, args ...any) {
	for statement := range strings.SplitSeq(fmt.Sprintf(format, args...), " / ") {
		if !strings.HasSuffix(statement, ":") {
			w.text.WriteString("    ")
		}
		w.text.WriteString(statement + "\n")
	}
}

// Write writes text as it is.
func (w *Writer) Write(text string) { w.text.WriteString(text) }

// Label returns a new one.
func (w *Writer) Label() string {
	w.labels++
	return fmt.Sprintf("l%d", w.labels)
}

// Beyond returns 1 now and then in a program that is not tidy, and else 0.
func (w *Writer) Beyond() int {
	if w.Tidy || w.Chance(65) {
		return 0
	}
	return 1
}

// Rarely is chance in a careless program, and else false.
func (w *Writer) Rarely(percent int) bool { return w.Careless && w.Chance(percent) }

// WriteLater writes the functions that have been put off, and those that they call for.
func (w *Writer) WriteLater() {
	for i := 0; i < len(w.Later); i++ {
		w.Later[i]()
	}
}

// MayCallForMore bounds the number of functions that are put off.
func (w *Writer) MayCallForMore() bool { return len(w.Later) < 3 }

// Cycle returns the labels of functions that are to call each other in turn.
func (w *Writer) Cycle(function func(name string, members []string, next string)) (members []string) {
	for range w.Between(2, 3) {
		members = append(members, w.Label())
	}
	for i, name := range members {
		w.Later = append(w.Later, func() { function(name, members, members[(i+1)%len(members)]) })
	}
	return members
}

// DamagedCode changes a byte of the code that starts at an offset, with about so many bytes a line.
func (w *Writer) DamagedCode(start, bytesPerLine int) Edit {
	at := start + w.IntN(bytesPerLine*strings.Count(w.Source, "\n"))
	return Edit{at, []byte{byte(Pick(w, w.IntN(11), w.IntN(11), w.IntN(0x72), w.IntN(256)))}}
}

// Body writes a function's block of low to high statements, or the large one.
func (w *Writer) Body(low, high int) {
	if w.Large && w.Chance(60) {
		w.Large, low, high = false, 200, 400
	} else if w.small {
		low, high = 1, 3
	}
	w.Block(w.Between(low, high))
}

// Block writes about size statements, some of them inside branches and loops.
func (w *Writer) Block(size int) {
	const deepest = 3
	w.Depth++
	for ; size > 0; size-- {
		inner := w.Between(1, 4)
		switch roll := w.IntN(100); {
		case w.hazardsOnly, w.Lean && w.Chance(22):
			Pick(w, w.machine.Hazard, w.machine.Hazard, w.machine.Hazard, w.machine.Report)()
		case w.Oddities > 0 && (roll < 10 || w.small && roll < 30):
			w.Oddities--
			w.machine.Oddity()
		case roll >= 60 && roll < 63:
			w.machine.Subroutine()
		case roll >= 63 && roll < 67:
			w.machine.Search()
		case roll >= 67 && roll < 70:
			w.machine.Surprise()
		case roll < 70 || w.Depth > deepest || inner > size:
			w.machine.Simple()
		case roll < 85:
			w.branch(inner)
			size -= inner
		default:
			w.loop(inner)
			size -= inner
		}
	}
	w.Depth--
}

func (w *Writer) branch(size int) {
	m, other := w.machine, w.Label()
	m.JumpSometimes(other)
	// A very short arm may become a conditional move.
	if w.Block(Pick(w, 1, size)); w.Chance(50) {
		m.Define(other)
		return
	}
	end := w.Label()
	m.Jump(end)
	m.Define(other)
	w.Block(1)
	m.Define(end)
}

// loop writes a counted loop. Some have a second way in, which makes them irreducible, or a second way out.
func (w *Writer) loop(size int) {
	m, top, side := w.machine, w.Label(), w.Label()
	irreducible, breaks := w.Chance(20), w.Chance(20)
	again := m.Counter(w.Between(1, 6), irreducible || breaks)
	if irreducible {
		m.JumpSometimes(side)
	}
	m.Define(top)
	if w.Block(size); irreducible {
		m.Define(side)
		w.Block(1)
	} else if breaks {
		m.JumpSometimes(side)
	}
	if again(top); breaks && !irreducible {
		m.Define(side)
	}
}

// SharedTail writes jumps to a subroutine, each with its own code, which tells it where to come back to.
// Its body may loop, and may be entered again from one of its ways back.
func (w *Writer) SharedTail(setCode func(code int), body func(), jumpIfCode func(code int, label string)) {
	m, top, end := w.machine, w.Label(), w.Label()
	var sites []string
	for code := range w.Between(2, 4) {
		sites = append(sites, w.Label())
		if code > 0 && w.Chance(30) {
			m.JumpSometimes(end)
		}
		setCode(code)
		m.Jump(top)
		m.Define(sites[code])
		body()
	}
	m.Jump(end)
	m.Define(top)
	skip := w.Label()
	if w.Chance(40) {
		m.JumpSometimes(skip)
	}
	body()
	m.Define(skip)
	for code, site := range sites {
		jumpIfCode(code, site)
	}
	m.Define(end)
}

// Numbers returns a list of random numbers of the given width.
func (w *Writer) Numbers(count, bits int) string {
	list := make([]string, count)
	for i := range list {
		list[i] = fmt.Sprint(w.Number(bits))
	}
	return strings.Join(list, ", ")
}

// PatchOnce writes a store and the instruction that it changes: in that order, or in a loop of two rounds.
func (w *Writer) PatchOnce(store, instruction, count, again string) {
	if top := w.Label(); w.Chance(50) {
		w.Say("%s / %s: / %s / %s / %s%[2]s", count, top, instruction, store, again)
	} else {
		w.Say("%s / %s", store, instruction)
	}
}
