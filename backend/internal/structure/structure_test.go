package structure

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A walk takes choices that depend only on what it has done so far, so that two forms of one graph can be compared.
type walk struct {
	seed  uint64
	done  []string
	steps int
}

const longestWalk = 60

func (w *walk) over() bool {
	return len(w.done) >= longestWalk || w.steps > 100*longestWalk || slices.Contains(w.done, "return")
}

func (w *walk) choose(name string, among int) int {

	key := w.seed
	for _, c := range name {
		key = key*131 + uint64(c)
	}
	return rand.New(rand.NewPCG(key, uint64(len(w.done)))).IntN(among)
}

func (w *walk) holds(c *Cond) bool {
	if c.IsCompound() {
		wanted := c.operator == or
		return slices.ContainsFunc(c.parts, func(part *Cond) bool { return w.holds(part) == wanted }) == wanted
	}
	name, negated := strings.CutPrefix(c.Holds, "!")
	return w.choose(name, 2) == 0 != negated
}

func (w *walk) do(code string) {
	if code != "" && !w.over() {
		w.done = append(w.done, code)
	}
}

func (w *walk) graph(n *Node) {
	for ; !w.over(); w.steps++ {
		for _, s := range n.Body {
			w.do(s.(*Simple).Code)
		}
		switch {
		case n.Subject != "":
			n = n.Succs[w.choose(n.Subject, 3)]
		case n.Cond != nil && !w.holds(n.Cond):
			n = n.Succs[1]
		case n.Succs != nil:
			n = n.Succs[0]
		}
	}
}

// list runs statements as Go would, and returns the jump that leaves them.
func (w *walk) list(list []Stmt) (jump *Jump) {
	for i := 0; i < len(list) && !w.over(); i++ {
		w.steps++
		switch s := list[i].(type) {
		case *Simple:
			w.do(s.Code)
		case *Jump:
			jump = s
		case *If:
			if w.holds(s.Cond) {
				jump = w.list(s.Then)
			} else {
				jump = w.list(s.Else)
			}
		case *Switch:
			chosen := fmt.Sprint(w.choose(s.Subject, 3))
			if at := slices.IndexFunc(s.Cases, func(c Case) bool { return c.Values == nil || slices.Contains(c.Values, chosen) }); at >= 0 {
				jump = w.list(s.Cases[at].Body)
			}
			if jump != nil && *jump == (Jump{Keyword: "break"}) {
				jump = nil
			}
		case *For:
			jump = w.loop(s, list[max(i-1, 0)])
		}
		if jump != nil {
			if i = slices.Index(list, Stmt(jump.To)); i < 0 || jump.Keyword != "goto" {
				return jump
			}
			jump = nil
		}
	}
	return nil
}

func (w *walk) loop(s *For, label Stmt) *Jump {
	if s.Init != nil {
		w.do(s.Init.Code)
	}
	for ; !w.over() && (s.Cond == nil || w.holds(s.Cond)); w.do(s.Post) {
		w.steps++
		switch jump := w.list(s.Body); {
		case jump == nil:
		case jump.Keyword == "goto" || jump.To != nil && Stmt(jump.To) != label:
			return jump
		case jump.Keyword == "break":
			return nil
		}
	}
	return nil
}

func randomGraph(seed uint64) *Node {
	r := rand.New(rand.NewPCG(seed, 0))
	nodes := make([]*Node, 2+r.IntN(14))
	for i := range nodes {
		nodes[i] = &Node{Order: uint64(i)}
	}
	for i, n := range nodes {
		for j := range r.IntN(3) {
			n.Body = append(n.Body, &Simple{Code: fmt.Sprintf("x += %d%d", i, j), Assigns: "x", Counts: r.IntN(2) == 0})
		}
		for range [...]int{0, 1, 1, 2, 2, 2, 2, 3}[r.IntN(8)] {
			to := min(i+1+r.IntN(3), len(nodes)-1)
			if r.IntN(4) == 0 {
				to = 1 + r.IntN(len(nodes)-1)
			}
			n.Succs = append(n.Succs, nodes[to])
		}
		switch name := fmt.Sprint("c", i); len(n.Succs) {
		case 0:
			n.Body = append(n.Body, &Simple{Code: "return"})
		case 2:
			n.Cond = &Cond{Holds: name, Fails: "!" + name}
		case 3:
			n.Subject = name
			n.Cases = [][]string{{"0"}, {"1"}}
		}
	}
	return nodes[0]
}

func TestStatementsRunAsTheGraphDoes(t *testing.T) {
	for seed := range uint64(5000) {
		statements := Recover(randomGraph(seed))
		for choices := range uint64(3) {
			want, got := walk{seed: choices}, walk{seed: choices}
			want.graph(randomGraph(seed))
			if jump := got.list(statements); jump != nil || !slices.Equal(got.done, want.done) {
				t.Fatalf("graph %d: did %q and left by %v, want %q", seed, got.done, jump, want.done)
			}
		}
	}
}

func TestConditionsThatVetWouldObjectTo(t *testing.T) {
	is := func(n string) *Cond { return &Cond{Holds: "x == " + n, Fails: "x != " + n, Subject: "x"} }
	for want, cond := range map[string]*Cond{
		"x == 1 || x == 2":             is("1").Or(is("2")).Or(is("1")),
		"x == 1 && !(x != 2)":          is("1").And(is("2")),
		"(x != 1 && x != 2) || x != 3": is("1").Or(is("2")).And(is("3")).Not(),
	} {
		if cond.String() != want {
			t.Errorf("got %s, want %s", cond, want)
		}
	}
}
