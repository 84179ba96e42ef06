// Package generate writes random guest programs that end by themselves, for
// differential testing. The same machine and seed always give the same program.
//
// About half the programs are well behaved, so that they stay in translated code
// and exercise the optimiser: they have the loops, frames and idioms that its
// passes look for. The others break what a pass would like to assume: they have
// careless habits throughout, or a few odd statements, or a damaged binary.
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

// A machine writes one machine's statements. The writer arranges them.
type machine interface {
	// program writes the whole source, through the writer's block.
	program()
	// simple writes a statement that has no block inside it.
	simple()
	// subroutine writes calls of one that is entered by a jump, and returns by a code.
	subroutine()
	// oddity writes a statement that may fault, or leave translated code.
	oddity()

	// damage returns a change to the finished program's header or code.
	damage() Edit
	define(label string)
	jump(label string)
	// jumpSometimes jumps on some condition.
	jumpSometimes(label string)
	// counter starts a count, and returns what counts it down and jumps back until it is over.
	counter(rounds int, entersSideways bool) (again func(label string))
}

var machines = map[string]func(*writer) machine{
	"x366": newX366, "blackbox1": newBlackbox, "blackbox2": newBlackbox, "blackbox3": newBlackbox, "bof": newBOF,
}

// New returns the program for a machine and a seed.
func New(machineName string, seed uint64) Program {
	return write(machineName, rand.NewPCG(seed, 0x766D32676F))
}

func write(machineName string, source rand.Source) Program {
	w := &writer{Rand: rand.New(source)}
	w.Options = guest.Options{Machine: machineName, Original: w.chance(15)}
	if w.chance(12) {
		w.Options.MaxSteps = uint64(pick(w, 1+w.IntN(400), 1_000_000))
	}
	if w.Stripped = w.chance(25); w.chance(22) {
		w.oddities = 1 + w.IntN(2)
	}
	w.large = w.IntN(300) == 1
	w.small = w.chance(60)
	w.careless = w.chance(30)
	w.machine = machines[machineName](w)
	w.machine.program()
	w.Source = w.text.String()
	if w.chance(10) {
		for range w.between(1, 3) {
			w.Damage = append(w.Damage, w.machine.damage())
		}
	}
	return w.Program
}

type writer struct {
	*rand.Rand
	Program
	machine  machine
	text     strings.Builder
	labels   int
	oddities int
	// large asks for one block that is too long for one Go function.
	large bool
	// small keeps functions short, so that more programs are checked, and fewer end before a statement is reached.
	small bool
	// careless lets ordinary statements do what may not be meant: reach past a frame, or test and move SP.
	careless bool
	// later writes the functions that statements have called for.
	later []func()
	// depth is the nesting of the block being written.
	depth int
}

func pick[T string | int | int64 | uint64 | func()](w *writer, choices ...T) T {
	return choices[w.IntN(len(choices))]
}

func (w *writer) chance(percent int) bool { return w.IntN(100) < percent }

// between returns a number from low to high.
func (w *writer) between(low, high int) int { return low + w.IntN(high-low+1) }

// number returns a signed number of the given width, often at an edge.
func (w *writer) number(bits int) int64 {
	n := pick(w, 0, 1, 2, -1, -2, 255, 256, int64(1)<<(bits-1), int64(1)<<(bits-1)-1, int64(1)<<w.IntN(bits),
		int64(w.IntN(20)), int64(w.IntN(200))-100, w.Int64(), w.Int64())
	return n << (64 - bits) >> (64 - bits)
}

// say writes statements, which the format separates with " / ".
func (w *writer) say(format string, args ...any) {
	for statement := range strings.SplitSeq(fmt.Sprintf(format, args...), " / ") {
		if !strings.HasSuffix(statement, ":") {
			w.text.WriteString("    ")
		}
		w.text.WriteString(statement + "\n")
	}
}

func (w *writer) label() string {
	w.labels++
	return fmt.Sprintf("l%d", w.labels)
}

// rarely is chance in a careless program, and else false.
func (w *writer) rarely(percent int) bool { return w.careless && w.chance(percent) }

// writeLater writes the functions that have been put off, and those that they call for.
func (w *writer) writeLater() {
	for i := 0; i < len(w.later); i++ {
		w.later[i]()
	}
}

// mayCallForMore bounds the number of functions that are put off.
func (w *writer) mayCallForMore() bool { return len(w.later) < 3 }

// cycle returns the labels of functions that are to call each other in turn.
func (w *writer) cycle(function func(name string, members []string, next string)) (members []string) {
	for range w.between(2, 3) {
		members = append(members, w.label())
	}
	for i, name := range members {
		w.later = append(w.later, func() { function(name, members, members[(i+1)%len(members)]) })
	}
	return members
}

// damagedCode changes a byte of the code that starts at an offset, with about so many bytes a line.
func (w *writer) damagedCode(start, bytesPerLine int) Edit {
	at := start + w.IntN(bytesPerLine*strings.Count(w.Source, "\n"))
	return Edit{at, []byte{byte(pick(w, w.IntN(11), w.IntN(11), w.IntN(0x72), w.IntN(256)))}}
}

// body writes a function's block of low to high statements, or the large one.
func (w *writer) body(low, high int) {
	if w.large && w.chance(60) {
		w.large, low, high = false, 200, 400
	} else if w.small {
		low, high = 1, 3
	}
	w.block(w.between(low, high))
}

// block writes about size statements, some of them inside branches and loops.
func (w *writer) block(size int) {
	const deepest = 3
	w.depth++
	for ; size > 0; size-- {
		inner := w.between(1, 4)
		switch roll := w.IntN(100); {
		case w.oddities > 0 && (roll < 10 || w.small && roll < 30):
			w.oddities--
			w.machine.oddity()
		case roll >= 60 && roll < 63:
			w.machine.subroutine()
		case roll < 70 || w.depth > deepest || inner > size:
			w.machine.simple()
		case roll < 85:
			w.branch(inner)
			size -= inner
		default:
			w.loop(inner)
			size -= inner
		}
	}
	w.depth--
}

func (w *writer) branch(size int) {
	m, other := w.machine, w.label()
	m.jumpSometimes(other)
	// A very short arm may become a conditional move.
	if w.block(pick(w, 1, size)); w.chance(50) {
		m.define(other)
		return
	}
	end := w.label()
	m.jump(end)
	m.define(other)
	w.block(1)
	m.define(end)
}

// loop writes a counted loop. Some have a second way in, which makes them irreducible, or a second way out.
func (w *writer) loop(size int) {
	m, top, side := w.machine, w.label(), w.label()
	irreducible, breaks := w.chance(20), w.chance(20)
	again := m.counter(w.between(1, 6), irreducible || breaks)
	if irreducible {
		m.jumpSometimes(side)
	}
	m.define(top)
	if w.block(size); irreducible {
		m.define(side)
		w.block(1)
	} else if breaks {
		m.jumpSometimes(side)
	}
	if again(top); breaks && !irreducible {
		m.define(side)
	}
}

// sharedTail writes jumps to a subroutine, each with its own code, which tells it where to come back to.
// Its body may loop, and may be entered again from one of its ways back.
func (w *writer) sharedTail(setCode func(code int), body func(), jumpIfCode func(code int, label string)) {
	m, top, end := w.machine, w.label(), w.label()
	var sites []string
	for code := range w.between(2, 4) {
		sites = append(sites, w.label())
		if code > 0 && w.chance(30) {
			m.jumpSometimes(end)
		}
		setCode(code)
		m.jump(top)
		m.define(sites[code])
		body()
	}
	m.jump(end)
	m.define(top)
	skip := w.label()
	if w.chance(40) {
		m.jumpSometimes(skip)
	}
	body()
	m.define(skip)
	for code, site := range sites {
		jumpIfCode(code, site)
	}
	m.define(end)
}

// numbers returns a list of random numbers of the given width.
func (w *writer) numbers(count, bits int) string {
	list := make([]string, count)
	for i := range list {
		list[i] = fmt.Sprint(w.number(bits))
	}
	return strings.Join(list, ", ")
}
