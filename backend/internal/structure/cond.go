package structure

import (
	"slices"
	"strings"
)

// A Cond is a condition: one test, or several joined by && or by ||.
type Cond struct {
	// Holds and Fails are a test and its opposite. Neither has && or || at its top.
	Holds, Fails string
	// Subject is set if the test is Subject == c or Subject != c, for a constant c.
	Subject string
	// Calls is set if the test calls a function, so that it may not give the same answer twice.
	Calls bool

	operator string
	parts    []*Cond
}

const (
	and = " && "
	or  = " || "
)

// Not returns the opposite.
func (c *Cond) Not() *Cond {
	opposite := &Cond{Holds: c.Fails, Fails: c.Holds, Subject: c.Subject, Calls: c.Calls}
	switch c.operator {
	case and:
		opposite.operator = or
	case or:
		opposite.operator = and
	}
	for _, part := range c.parts {
		opposite.parts = append(opposite.parts, part.Not())
	}
	return opposite
}

// And returns the condition that both hold.
func (c *Cond) And(other *Cond) *Cond { return c.combine(and, other) }

// Or returns the condition that either holds.
func (c *Cond) Or(other *Cond) *Cond { return c.combine(or, other) }

func (c *Cond) combine(operator string, other *Cond) *Cond {
	both := &Cond{operator: operator}
	for _, side := range [...]*Cond{c, other} {
		if side.operator == operator {
			both.parts = append(both.parts, side.parts...)
		} else {
			both.parts = append(both.parts, side)
		}
	}
	return both
}

// IsCompound reports whether the condition joins several tests.
func (c *Cond) IsCompound() bool { return c.operator != "" }

func (c *Cond) calls() bool { return c.Calls || slices.ContainsFunc(c.parts, (*Cond).calls) }

// String returns the condition as Go. A guest may test one thing twice, or ask for
// x == 1 && x == 2. Since go vet objects to both, they are written in another way.
func (c *Cond) String() string {
	if !c.IsCompound() {
		return c.Holds
	}
	suspect := map[string]string{and: " == ", or: " != "}[c.operator]
	var texts, subjects []string
	for _, part := range c.parts {
		text := part.String()
		if part.IsCompound() {
			text = "(" + text + ")"
		}
		if part.Subject != "" && strings.HasPrefix(text, part.Subject+suspect) && !slices.Contains(texts, text) {
			if slices.Contains(subjects, part.Subject) {
				text = "!(" + part.Fails + ")"
			}
			subjects = append(subjects, part.Subject)
		}
		if !slices.Contains(texts, text) || part.calls() {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, c.operator)
}
