package grade

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vm2go/vm2go/cmd/internal/compare/check"
	"github.com/vm2go/vm2go/cmd/internal/inspect/sanitize"
	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/cmd/internal/machine"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/host"
)

// A callSpec is a call as the teacher wrote it. Its lists mix numbers, strings and lists.
type callSpec struct {
	Label   string `toml:"label"`
	Args    []any  `toml:"args"`
	After   []any  `toml:"after"`
	Returns *int64 `toml:"returns"`
	Hidden  bool   `toml:"hidden"`
}

// A call is a check of one function.
type call struct {
	label       string
	args, after []argument
	returns     *int64
}

// An argument is a number, or else the address of a string or of some words.
type argument struct {
	number int64
	text   *string
	words  []int64
}

func (a argument) inMemory() bool { return a.text != nil || a.words != nil }

func (a argument) String() string {
	switch {
	case a.text != nil:
		return strconv.Quote(*a.text)
	case a.words != nil:
		return strings.ReplaceAll(fmt.Sprint(a.words), " ", ", ")
	}
	return strconv.FormatInt(a.number, 10)
}

func parseArguments(values []any) (args []argument, err error) {
	for _, value := range values {
		switch value := value.(type) {
		case int64:
			args = append(args, argument{number: value})
		case string:
			args = append(args, argument{text: &value})
		case []any:
			list := argument{words: []int64{}}
			for _, element := range value {
				word, ok := element.(int64)
				if !ok {
					return nil, errors.New("a list holds only whole numbers")
				}
				list.words = append(list.words, word)
			}
			args = append(args, list)
		default:
			return nil, fmt.Errorf("%v is no whole number, string or list of words", value)
		}
	}
	return args, nil
}

func (spec callSpec) check() (*Case, error) {
	args, err := parseArguments(spec.Args)
	after, afterErr := parseArguments(spec.After)
	switch err = cmp.Or(err, afterErr); {
	case err != nil:
		return nil, err
	case spec.Label == "":
		return nil, errors.New("it has no label")
	case len(after) > len(args):
		return nil, errors.New("after has more values than args")
	}
	texts := make([]string, len(args))
	for i, a := range args {
		if i < len(after) && a.inMemory() != after[i].inMemory() {
			return nil, fmt.Errorf("value %d of after is not of its argument's kind", i+1)
		}
		texts[i] = a.String()
	}
	c := &call{label: spec.Label, args: args, after: after, returns: spec.Returns}
	return &Case{Name: fmt.Sprintf("%s(%.60s)", c.label, strings.Join(texts, ", ")), call: c, hidden: spec.Hidden}, nil
}

// A caller makes one call, and watches it.
type caller struct {
	*call
	*watch.Recorder
	entry, returnTo uint64
	// sp is the stack pointer before the call, and addresses says where the arguments lie.
	sp        uint64
	addresses []uint64

	returned bool
	// problem is the first reason to think that it will not return as it should.
	problem string
}

// marker is in each register that must be preserved.
const marker = 0x7A5C

// mostCallSteps bounds a call, which is always interpreted.
const mostCallSteps = 4 * shortRun

func (s *submission) judgeCall(ctx context.Context, c *Case) (r Result, err error) {
	entry, found := s.guest.Image.Symbols.Address(c.call.label)
	if !found {
		return Result{Reason: "has no such function: there is no label " + c.call.label}, nil
	}
	k := &caller{call: c.call, entry: entry}
	run := s.newCase(c)
	run.Timeout += mostCallSteps * time.Microsecond
	outcome, err := run.Interpret(ctx, watch.Program(s.guest.Counted(min(s.Options.MaxSteps, mostCallSteps)), func(r *watch.Recorder) func() {
		k.Recorder = r
		return k.stepper(s.Sanitize)
	}))
	if err != nil {
		return r, err
	}
	if r = k.endProblem(s, outcome); r.Reason == "" {
		r.Reason = k.resultProblem()
	}
	r.Instructions = k.Steps
	return r, nil
}

func (k *caller) stepper(sanitized bool) func() {
	var execute func()
	return func() {
		if execute == nil {
			if k.problem = k.start(); k.problem != "" {
				k.Core.Check(host.ErrFinished)
				return
			}
			if execute = k.Execute; sanitized {
				execute = sanitize.Attach(nil)(k.Recorder)
			}
		}
		if k.Next.Action == machine.Return && k.Depth() == 1 && !k.Traits.HiddenCalls {
			k.noteBalance(k.Register(k.Traits.SP) + k.Traits.WordCells)
		}
		if execute(); !k.Core.Ended() && k.Core.PC == k.returnTo {
			k.returned, k.problem = true, ""
			if !k.Traits.HiddenCalls {
				k.noteBalance(k.Register(k.Traits.SP))
			}
			k.Core.Check(host.ErrFinished)
		}
	}
}

func (k *caller) noteBalance(sp uint64) {
	switch off := k.Traits.Signed(sp - k.sp); {
	case k.problem != "" || off == 0:
	case off < 0:
		k.problem = fmt.Sprintf("leaves the stack unbalanced: %s too many on it at %s", words.Count(uint64(-off), "byte"), k.Position(k.Next.Address))
	default:
		k.problem = fmt.Sprintf("leaves the stack unbalanced: %s too few on it at %s", words.Count(uint64(off), "byte"), k.Position(k.Next.Address))
	}
}

// start puts strings and lists on the stack, as a caller's locals would be, and enters the function.
func (k *caller) start() (problem string) {
	convention := k.Machine.Convention()
	if len(k.args) > len(convention.Arguments) {
		return fmt.Sprintf("cannot be called: the machine passes at most %d arguments", len(convention.Arguments))
	}
	k.addresses = make([]uint64, len(k.args))
	for i, a := range k.args {
		value := uint64(a.number) & k.Traits.Mask()
		if a.inMemory() {
			if value, problem = k.place(i); problem != "" {
				return problem
			}
		}
		k.Machine.SetRegister(convention.Arguments[i], value)
	}
	for _, name := range k.Guest.Kind.Preserved {
		k.Machine.SetRegister(name, marker)
	}
	k.Core.Jump(k.entry, k.entry)
	k.returnTo = ^uint64(1)
	if convention.Push != nil {
		k.returnTo &= convention.AddressMask
		k.Calls = &watch.Frame{Site: k.entry, Target: k.entry, ReturnTo: k.returnTo, Depth: 1}
		if !k.Traits.HiddenCalls {
			k.sp = k.Register(k.Traits.SP)
			k.Calls.Slot = k.sp - k.Traits.WordCells
		}
		convention.Push(k.returnTo)
	}
	k.Decode(k.Core.PC, &k.Next)
	return ""
}

func (k *caller) place(i int) (addr uint64, problem string) {
	if k.Traits.CellBytes > 1 {
		return 0, "cannot be called: this machine has no addresses of bytes, so its arguments must be numbers"
	}
	data := k.encode(k.args[i])
	if i < len(k.after) {
		data = append(data, make([]byte, max(len(k.encode(k.after[i]))-len(data), 0))...)
	}
	word, sp := k.Traits.WordCells, k.Register(k.Traits.SP)
	size := (uint64(len(data)) + word) / word * word
	if sp < max(k.Traits.Data, k.Traits.Stack.Start)+size+word {
		return 0, "cannot be called: its arguments do not fit in the program's memory"
	}
	k.addresses[i] = sp - size
	k.Machine.SetRegister(k.Traits.Registers[k.Traits.SP], sp-size)
	if _, err := k.Machine.WriteAt(data, int64(sp-size)); err != nil {
		return 0, "cannot be called: " + err.Error()
	}
	return sp - size, ""
}

func (k *caller) encode(a argument) (data []byte) {
	if a.text != nil {
		return []byte(*a.text + "\x00")
	}
	for _, word := range a.words {
		data = append(data, k.Traits.Bytes(uint64(word), k.Traits.WordCells)...)
	}
	return data
}

func (k *caller) endProblem(s *submission, outcome *check.Outcome) Result {
	if k.problem != "" {
		return Result{Reason: k.problem}
	}
	r := s.endProblem(outcome, 0)
	switch hasCalls := k.Machine.Convention().Push != nil; {
	case r.Reason != "":
		r.Reason = "does not return: it " + r.Reason
	case !k.returned && hasCalls:
		r.Reason = "does not return: it ends the program at " + k.Position(k.Next.Address)
	}
	return r
}

func (k *caller) resultProblem() string {
	for _, name := range k.Guest.Kind.Preserved {
		if value, _ := k.Machine.Register(name); value != marker { // The machine has named it.
			return fmt.Sprintf("changes %s: a function must leave it as it was", name)
		}
	}
	got, _ := k.Machine.Register(k.Machine.Convention().Arguments[0])
	if k.returns != nil && got != uint64(*k.returns)&k.Traits.Mask() {
		return fmt.Sprintf("wrong result: expected %d, got %d", *k.returns, k.Traits.Signed(got))
	}
	for i, want := range k.after {
		data := k.encode(want)
		if held := k.Read(k.addresses[i], uint64(len(data))); !slices.Equal(held, data) {
			return fmt.Sprintf("wrong argument %d afterwards: expected %.100s, got %.100s", i+1, want, k.decodeAs(want, held))
		}
	}
	return ""
}

func (k *caller) decodeAs(like argument, data []byte) (a argument) {
	if like.text != nil {
		text, _, _ := strings.Cut(string(data), "\x00")
		return argument{text: &text}
	}
	for cells := range slices.Chunk(data, int(k.Traits.WordCells)) {
		a.words = append(a.words, k.Traits.Signed(k.Number(cells)))
	}
	return a
}
