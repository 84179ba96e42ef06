package process

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// stateHead starts a state file, and gives its format's version. The JSON is
// written by hand, since package json would add a tenth to every executable.
const stateHead = "{\n  \"format\": \"vm2go-state\",\n  \"version\": "

func parseState(s *Settings, text string) error {
	s.FinalState = text
	return errors.Join(needDir(filepath.Dir(text)), Replaceable(text, "a state from vm2go", StartsWith(stateHead)))
}

// jsonString quotes text, which Printable has left nothing else to escape in.
func jsonString(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(host.Printable(text)) + `"`
}

func jsonRegisters(registers []engine.Register) string {
	items := make([]string, len(registers))
	for i, r := range registers {
		items[i] = fmt.Sprintf("%s: %d", jsonString(r.Name), r.Value)
	}
	return "{" + strings.Join(items, ", ") + "}"
}

// finalState returns the state file of a run. Exact is false if translated code was left running.
func finalState(guest *engine.Guest, end error, exact bool) []byte {
	m := guest.Machine()
	convention := m.Convention()
	var registers []engine.Register
	for _, name := range convention.Registers {
		value, _ := m.Register(name) // The machine has named it.
		registers = append(registers, engine.Register{Name: name, Value: value})
	}
	status, _ := Describe(end)
	out := fmt.Appendf(nil, "%s1,\n  \"status\": %d,\n  \"exact\": %t,\n  \"address\": %d,\n", stateHead, status, exact, guest.PC)

	var fault *engine.Fault
	if errors.As(end, &fault) {
		out = fmt.Appendf(out, "  \"fault\": {\"cause\": %s, \"address\": %d, \"instruction\": %s, \"file\": %s, \"line\": %d},\n",
			jsonString(fault.Cause), fault.Address, jsonString(fault.Instruction), jsonString(fault.File), fault.Line)
	} else if end != nil && !errors.As(end, new(host.Status)) {
		out = fmt.Appendf(out, "  \"stopped\": %s,\n", jsonString(end.Error()))
	}
	out = fmt.Appendf(out, "  \"registers\": %s,\n  \"flags\": %s,\n  \"memory\": [", jsonRegisters(registers), jsonRegisters(m.FlagBits()))
	separator := ""
	for _, page := range guest.State().Pages {
		eachRun(page.Bytes, func(offset int, run []byte) {
			address := (page.Addr + uint64(offset)) / convention.CellBytes
			out = fmt.Appendf(out, "%s\n    {\"address\": %d, \"bytes\": \"%x\"}", separator, address, run)
			separator = ","
		})
	}
	return append(out, "\n  ]\n}\n"...)
}

// eachRun visits the runs of rows that are not all zero.
func eachRun(page []byte, visit func(offset int, run []byte)) {
	const row = 32
	start := 0
	for at := 0; start < len(page); at += row {
		if len(bytes.TrimLeft(page[min(at, len(page)):min(at+row, len(page))], "\x00")) > 0 {
			continue
		}
		if at > start {
			visit(start, page[start:min(at, len(page))])
		}
		start = at + row
	}
}
