package check

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/memory"
)

// A Difference is one thing, as each engine has it.
type Difference struct {
	What        string `json:"what"`
	Interpreter string `json:"interpreter"`
	Native      string `json:"native"`
}

func (d Difference) String() string {
	return fmt.Sprintf("%s: interpreter %s, native %s", d.What, d.Interpreter, d.Native)
}

// Compare returns what differs between the interpreter's outcome and an executable's.
func Compare(want, got *Outcome) []Difference {
	if got.broken != "" {
		return []Difference{{"the run", "ended", got.broken}}
	}
	if want.equals(got) {
		return nil
	}
	all := []Difference{{"exit status", strconv.Itoa(want.Status), strconv.Itoa(got.Status)}}
	all = append(all, compareStreams("standard output", want.stdout, got.stdout), compareStreams("standard error", want.stderr, got.stderr))
	for _, name := range unionOfKeys(want.files, got.files) {
		a, inWant := want.files[name]
		b, inGot := got.files[name]
		what := fmt.Sprintf("file %q", name)
		all = append(all, Difference{what + " exists", strconv.FormatBool(inWant), strconv.FormatBool(inGot)}, compareStreams(what, a, b))
	}
	all = append(all, Difference{"number of frames", strconv.Itoa(len(want.State.Frames)), strconv.Itoa(len(got.State.Frames))})
	for i := range min(len(want.State.Frames), len(got.State.Frames)) {
		if a, b := want.State.Frames[i], got.State.Frames[i]; a != b {
			all = append(all, Difference{fmt.Sprintf("checksum of frame %d", i+1), hex(a), hex(b)})
			break
		}
	}
	return append(differing(all), compareStates(want.State, got.State)...)
}

// equals is a quick test for the usual case, in which there is nothing to word.
func (o *Outcome) equals(other *Outcome) bool {
	samePage := func(a, b engine.Page) bool { return a.Addr == b.Addr && bytes.Equal(a.Bytes, b.Bytes) }
	return o.Status == other.Status && o.stdout.equals(other.stdout) && o.stderr.equals(other.stderr) &&
		maps.EqualFunc(o.files, other.files, stream.equals) && slices.Equal(o.State.Frames, other.State.Frames) &&
		slices.Equal(o.State.Registers, other.State.Registers) && slices.EqualFunc(o.State.Pages, other.State.Pages, samePage)
}

func (s stream) equals(other stream) bool {
	return s.size == other.size && s.checksum == other.checksum && bytes.Equal(s.start, other.start)
}

func compareStates(want, got *engine.State) []Difference {
	return append(differing(registers(want, got)), compareMemory(want, got)...)
}

func differing(all []Difference) (differences []Difference) {
	for _, d := range all {
		if d.Interpreter != d.Native {
			differences = append(differences, d)
		}
	}
	return differences
}

func hex(n uint64) string { return fmt.Sprintf("0x%04X", n) }

func unionOfKeys[K string | uint64, V stream | []byte](a, b map[K]V) []K {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	return slices.Compact(keys)
}

func compareStreams(what string, a, b stream) Difference {
	at := 0
	for at < min(len(a.start), len(b.start)) && a.start[at] == b.start[at] {
		at++
	}
	if at == len(a.start) && at == len(b.start) {
		whole := func(s stream) string { return fmt.Sprintf("%d bytes with checksum %08x", s.size, s.checksum) }
		return Difference{what, whole(a), whole(b)}
	}
	const before, after = 10, 30
	from := max(at-before, 0)
	excerpt := func(s stream) string { return strconv.Quote(string(s.start[from:min(at+after, len(s.start))])) }
	return Difference{fmt.Sprintf("%s from byte %d", what, from), excerpt(a), excerpt(b)}
}

// registers pairs the registers of two states. One that a state leaves out is 0.
func registers(want, got *engine.State) (pairs []Difference) {
	valueIn := func(state *engine.State, name string) string {
		if i := slices.IndexFunc(state.Registers, func(r engine.Register) bool { return r.Name == name }); i >= 0 {
			return hex(state.Registers[i].Value)
		}
		return hex(0)
	}
	for _, r := range slices.Concat(want.Registers, got.Registers) {
		if pair := (Difference{r.Name, valueIn(want, r.Name), valueIn(got, r.Name)}); !slices.Contains(pairs, pair) {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

// compareMemory returns the first few bytes that differ.
func compareMemory(want, got *engine.State) (differences []Difference) {
	const most = 8
	pages := func(state *engine.State) map[uint64][]byte {
		byAddress := map[uint64][]byte{}
		for _, page := range state.Pages {
			byAddress[page.Addr] = page.Bytes
		}
		return byAddress
	}
	a, b := pages(want), pages(got)
	for _, addr := range unionOfKeys(a, b) {
		var x, y [memory.PageSize]byte
		copy(x[:], a[addr])
		copy(y[:], b[addr])
		for i := 0; x != y && len(differences) < most; i++ {
			if x[i] != y[i] {
				differences = append(differences, Difference{"byte at " + hex(addr+uint64(i)), fmt.Sprintf("0x%02X", x[i]), fmt.Sprintf("0x%02X", y[i])})
				x[i] = y[i]
			}
		}
	}
	return differences
}
