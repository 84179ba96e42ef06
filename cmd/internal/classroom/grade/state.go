package grade

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/color"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// An expectation is what a register, or the memory at a label or an [address], must end with: words, or else bytes.
type expectation struct {
	name  string
	words []uint64
	bytes []byte
}

const stateVersion = "1"

var errNewerState = errors.New("its format is newer than this vm2go")

// parseState takes lines such as AX = 6, or the JSON that run --state writes, whole or in part.
func parseState(data []byte) (state []expectation, err error) {
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return parseJSONState(data, 1)
	}
	state = []expectation{}
	for i, line := range looseLines(data) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' || line[0] == ';' {
			continue
		}
		at := strings.IndexAny(line, "=: \t")
		if at <= 0 {
			return nil, fmt.Errorf("line %d: want a name, = and a value", i+1)
		}
		name, value := line[:at], strings.TrimLeft(line[at:], "=: \t")
		if name == "@version" {
			if value != stateVersion {
				return nil, errNewerState
			}
			continue
		}
		e, err := parseExpectation(name, value)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		state = append(state, e)
	}
	return state, nil
}

func parseExpectation(name, value string) (expectation, error) {
	e := expectation{name: name}
	if text, err := strconv.Unquote(value); err == nil && value[0] == '"' {
		e.bytes = []byte(text)
		return e, nil
	}
	for _, word := range strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(", \t\r\n[]", r) }) {
		digits, negative := strings.CutPrefix(word, "-")
		n, err := watch.ParseNumber(digits)
		if err != nil {
			return e, fmt.Errorf("%s is not a number or a string in double quotes", word)
		}
		if negative {
			n = -n
		}
		e.words = append(e.words, n)
	}
	if e.words == nil {
		return e, fmt.Errorf("%s has no value", name)
	}
	return e, nil
}

func parseJSONState(data []byte, depth int) (state []expectation, err error) {
	const deepest = 16
	if depth > deepest {
		return nil, fmt.Errorf("it is nested deeper than the limit of %d", deepest)
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		value := fields[name]
		var more []expectation
		var runs []struct {
			Address uint64
			Bytes   string
		}
		switch {
		case name == "version" && string(value) != stateVersion:
			return nil, errNewerState
		case slices.Contains([]string{"format", "version", "status", "exact", "address", "fault", "stopped"}, name):
		case value[0] == '{':
			more, err = parseJSONState(value, depth+1)
		case name == "memory" && json.Unmarshal(value, &runs) == nil:
			for _, run := range runs {
				data, hexErr := hex.DecodeString(run.Bytes)
				more = append(more, expectation{name: fmt.Sprintf("[0x%X]", run.Address), bytes: data})
				err = errors.Join(err, hexErr)
			}
		default:
			more = make([]expectation, 1)
			more[0], err = parseExpectation(name, strings.NewReplacer("true", "1", "false", "0").Replace(string(value)))
			if value[0] == '"' {
				more[0], err = parseExpectation(name, string(value))
			}
		}
		if err != nil {
			return nil, err
		}
		state = append(state, more...)
	}
	return state, nil
}

// A final is a machine as a run has left it, on either engine.
type final struct {
	*watch.Recorder
	registers []engine.Register
}

func restore(g *driver.Guest, outcome *check.Outcome) (*final, error) {
	f := &final{registers: outcome.State.Registers}
	_, err := watch.Program(g, func(r *watch.Recorder) func() {
		f.Recorder = r
		return r.Execute
	}).Load(host.New(host.Options{}), 0)
	if err != nil {
		return nil, err
	}
	for _, r := range f.registers {
		f.Machine.SetRegister(r.Name, r.Value)
	}
	memory := f.Machine.Memory()
	clear(memory[:min(f.Traits.Data, uint64(len(memory)))])
	for _, page := range outcome.State.Pages {
		copy(memory[min(page.Addr, uint64(len(memory))):], page.Bytes)
	}
	return f, nil
}

// actual returns what the machine has in the place of an expectation.
func (f *final) actual(e expectation) (expectation, error) {
	got := expectation{name: e.name}
	addr, isLabel := f.Symbols.Address(e.name)
	if !isLabel {
		value, isRegister := engine.Find(slices.Concat(f.registers, f.Machine.FlagBits()), e.name)
		if !isRegister {
			value, isRegister = f.Machine.Register(e.name)
		}
		if isRegister {
			got.words = []uint64{value}
			return got, nil
		}
		var err error
		if addr, err = watch.ParseNumber(strings.Trim(e.name, "[]")); err != nil {
			return got, fmt.Errorf("the program has no label %s", e.name)
		}
	}
	if e.words == nil {
		data := f.Read(addr, (uint64(len(e.bytes))+f.Traits.CellBytes-1)/f.Traits.CellBytes)
		got.bytes = data[:min(len(data), len(e.bytes))]
	}
	// A label of a single byte holds just that.
	cells := f.Traits.WordCells
	if _, extent, ok := f.Variable(addr); ok && isLabel && extent.End == addr+1 && len(e.words) == 1 {
		cells = 1
	}
	for i := range uint64(len(e.words)) {
		word, _ := f.Load(addr+i*cells, cells) // What is not there is 0.
		got.words = append(got.words, word)
	}
	return got, nil
}

func (f *final) text(e expectation) string {
	if e.words == nil {
		return strconv.Quote(string(e.bytes))
	}
	texts := make([]string, len(e.words))
	for i, word := range e.words {
		texts[i] = strconv.FormatInt(f.Traits.Signed(word), 10)
	}
	return strings.Join(texts, ", ")
}

// stateProblem returns the first expectation that is not met, or "".
func (f *final) stateProblem(state []expectation) string {
	for _, e := range state {
		got, err := f.actual(e)
		if err != nil {
			return "wrong state: " + err.Error()
		}
		if f.text(got) != f.text(e) {
			return fmt.Sprintf("wrong state: expected %s = %.100s, got %.100s", e.name, f.text(e), f.text(got))
		}
	}
	return ""
}

// picture returns nil on a machine without a screen.
func (f *final) picture() *image.RGBA {
	if f.Machine.Screen() == nil {
		return nil
	}
	return f.Core.Capture(f.Machine.Screen()).Picture
}

// pictureProblem returns how the screen differs from a case's picture, or "".
func (f *final) pictureProblem(c *Case) (string, error) {
	got := f.picture()
	switch {
	case got == nil:
		return "wrong picture: this machine has no screen", nil
	case got.Rect.Size() != c.pictureSize:
		return fmt.Sprintf("wrong picture: the screen is %v, and the expected one %v", got.Rect.Size(), c.pictureSize), nil
	}
	want, err := c.picture()
	if err != nil {
		return "", err
	}
	var first image.Point
	differing := 0
	for y := got.Rect.Dy() - 1; y >= 0; y-- {
		for x := got.Rect.Dx() - 1; x >= 0; x-- {
			if color.RGBAModel.Convert(want.At(x, y)) != got.RGBAAt(x, y) {
				first = image.Pt(x, y)
				differing++
			}
		}
	}
	if differing == 0 {
		return "", nil
	}
	return fmt.Sprintf("wrong picture: %s, the first at %v", words.Count(differing, "wrong pixel"), first), nil
}
