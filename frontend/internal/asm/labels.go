package asm

import (
	"iter"

	"github.com/vm2go/vm2go/runtime/engine"
)

// Labels is a table of labels, in the order of their definitions.
type Labels struct {
	symbols []engine.Symbol
	byName  map[string]definition
}

type definition struct{ index, line int }

// Define adds a label, and returns an error if it has been defined before.
func (l *Labels) Define(name string, at Token, addr uint64) error {
	if first, defined := l.byName[name]; defined {
		return at.Errorf("duplicate label %s: it is already defined on line %d", at, first.line)
	}
	if l.byName == nil {
		l.byName = map[string]definition{}
	}
	l.byName[name] = definition{len(l.symbols), at.line}
	l.symbols = append(l.symbols, engine.Symbol{Addr: addr, Name: name})
	return nil
}

// Lookup returns a label's address.
func (l *Labels) Lookup(name string) (addr uint64, defined bool) {
	d, defined := l.byName[name]
	if !defined {
		return 0, false
	}
	return l.symbols[d.index].Addr, true
}

// Symbols returns the labels. Changing their addresses changes the table.
func (l *Labels) Symbols() []engine.Symbol { return l.symbols }

// Names visits the labels' names.
func (l *Labels) Names(yield func(string) bool) {
	for _, symbol := range l.symbols {
		if !yield(symbol.Name) {
			return
		}
	}
}

// Prefixed puts a prefix before each name.
func Prefixed(prefix string, names iter.Seq[string]) iter.Seq[string] {
	return func(yield func(string) bool) {
		names(func(name string) bool { return yield(prefix + name) })
	}
}
