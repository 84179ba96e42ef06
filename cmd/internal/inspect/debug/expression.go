package debug

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/inspect/watch"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/ir"
	"github.com/vm2go/vm2go/runtime/engine"
)

// An expression is something that a command asks about.
type expression struct {
	// value is 0 for memory that does not exist.
	value func() uint64
	// register names the register that it is, or else address gives the memory that it is, if either.
	register string
	address  func() uint64
	// cells is the size of that memory, and extent that of the whole variable that it starts.
	cells, extent uint64
	// kind is its type in C, and length is not 0 for an array. usesFrame is set if it names a local.
	kind      guest.Type
	length    uint64
	usesFrame bool
}

var token = regexp.MustCompile(`'.'|==|!=|<=|>=|&&|\|\||[-+*/%<>=&\[\]()]|[^-+*/%<>=!&|\[\]()\s]+|\S`)

// A parser reads an expression. A label of data stands for its contents, except inside brackets.
type parser struct {
	s         *Session
	tokens    []string
	inAddress bool
	// place is the code whose locals it sees.
	place     uint64
	usesFrame bool
}

func (s *Session) parse(text string, asAddress bool) (expression, error) {
	return s.parseAt(s.run.Core.PC, text, asAddress)
}

func (s *Session) parseAt(place uint64, text string, asAddress bool) (expression, error) {
	const longest = 1000
	if len(text) > longest {
		return expression{}, errors.New("the expression is too long")
	}
	p := &parser{s: s, tokens: token.FindAllString(text, -1), inAddress: asAddress, place: place}
	e, err := p.binary(0)
	if err == nil && len(p.tokens) > 0 {
		err = fmt.Errorf("did not expect %s", p.tokens[0])
	}
	e.usesFrame = p.usesFrame
	return e, err
}

// levels lists the operators, loosest first.
var levels = [][]string{{"||"}, {"&&"}, {"==", "=", "!=", "<", "<=", ">", ">="}, {"+", "-"}, {"*", "/", "%", "&"}}

func (p *parser) accept(tokens ...string) string {
	if len(p.tokens) == 0 || !slices.Contains(tokens, p.tokens[0]) {
		return ""
	}
	accepted := p.tokens[0]
	p.tokens = p.tokens[1:]
	return accepted
}

func (p *parser) binary(level int) (expression, error) {
	if level == len(levels) {
		return p.operand()
	}
	left, err := p.binary(level + 1)
	for err == nil {
		operator := p.accept(levels[level]...)
		if operator == "" {
			break
		}
		var right expression
		right, err = p.binary(level + 1)
		left = p.scaled(operator, left, right)
	}
	return left, err
}

// scaled moves a pointer of C's by whole elements.
func (p *parser) scaled(operator string, x, y expression) expression {
	if operator != "+" && operator != "-" || x.kind.Pointers == 0 || y.kind.Pointers > 0 {
		return p.combine(operator, x.value, y.value)
	}
	e := p.combine(operator, x.value, p.combine("*", y.value, fixed(x.kind.Target().Size())).value)
	e.kind = x.kind
	return e
}

// combine compares with a sign, as the machines' own jumps do.
func (p *parser) combine(operator string, x, y func() uint64) expression {
	traits := p.s.run.Traits
	order := func() int { return cmp.Compare(traits.Signed(x()), traits.Signed(y())) }
	if test, compares := map[string]func() bool{
		"||": func() bool { return x() != 0 || y() != 0 },
		"&&": func() bool { return x() != 0 && y() != 0 },
		"==": func() bool { return order() == 0 },
		"=":  func() bool { return order() == 0 },
		"!=": func() bool { return order() != 0 },
		"<":  func() bool { return order() < 0 },
		"<=": func() bool { return order() <= 0 },
		">":  func() bool { return order() > 0 },
		">=": func() bool { return order() >= 0 },
	}[operator]; compares {
		return expression{value: func() uint64 { return uint64(engine.Bit(test())) }}
	}
	calculate := map[string]func() uint64{
		"+": func() uint64 { return x() + y() },
		"-": func() uint64 { return x() - y() },
		"*": func() uint64 { return x() * y() },
		"&": func() uint64 { return x() & y() },
		"/": func() uint64 { return uint64(traits.Signed(x()) / cmp.Or(traits.Signed(y()), math.MaxInt64)) },
		"%": func() uint64 { return uint64(traits.Signed(x()) % cmp.Or(traits.Signed(y()), math.MaxInt64)) },
	}[operator]
	return expression{value: func() uint64 { return calculate() & traits.Mask() }}
}

func fixed(n uint64) func() uint64 { return func() uint64 { return n } }

func (p *parser) operand() (expression, error) {
	if len(p.tokens) == 0 {
		return expression{}, errors.New("a register, a label, a number or an [address] is missing")
	}
	switch opening := p.accept("-", "!", "*", "(", "[", "&"); opening {
	case "!":
		e, err := p.operand()
		return p.combine("==", fixed(0), e.value), err
	case "*":
		e, err := p.operand()
		return p.target(e), err
	case "-":
		e, err := p.operand()
		return p.combine("-", fixed(0), e.value), err
	case "":
		word := p.tokens[0]
		p.tokens = p.tokens[1:]
		return p.indexed(p.word(word))
	default:
		return p.indexed(p.enclosed(opening))
	}
}

func (p *parser) target(pointer expression) expression {
	if p.s.Guest.Compiled == nil {
		return p.memory(pointer.value, p.s.run.Traits.WordCells)
	}
	return p.typed(pointer.value, pointer.kind.Target())
}

// indexed reads any [i] that follows an operand in C.
func (p *parser) indexed(e expression, err error) (expression, error) {
	for err == nil && p.s.Guest.Compiled != nil && p.accept("[") != "" {
		var index expression
		if index, err = p.binary(0); err == nil && p.accept("]") == "" {
			err = errors.New("] is missing")
		}
		e.kind = e.kind.Target().Pointer()
		e = p.target(p.scaled("+", e, index))
	}
	return e, err
}

func (p *parser) enclosed(opening string) (e expression, err error) {
	defer func(outside bool) { p.inAddress = outside }(p.inAddress)
	if p.inAddress = p.inAddress || opening != "("; opening == "&" {
		if e, err = p.operand(); p.s.Guest.Compiled != nil && e.address != nil && e.length == 0 {
			e = expression{value: e.address, kind: e.kind.Pointer()}
		}
		return e, err
	}
	closing := map[string]string{"(": ")", "[": "]"}[opening]
	if e, err = p.binary(0); err == nil && p.accept(closing) == "" {
		err = errors.New(closing + " is missing")
	}
	if opening == "[" {
		e = p.memory(e.value, p.s.run.Traits.WordCells)
	}
	return e, err
}

func (p *parser) memory(address func() uint64, cells uint64) expression {
	return expression{address: address, cells: cells, extent: cells, value: func() uint64 {
		value, _ := p.s.run.Load(address(), cells)
		return value
	}}
}

func (p *parser) word(word string) (expression, error) {
	s := p.s
	if s.Guest.Compiled != nil {
		if e, found, err := p.variable(word); found {
			return e, err
		}
	}
	if addr, isLabel := s.run.Symbols.Address(word); isLabel {
		_, extent, inMemory := s.run.Variable(addr)
		if p.inAddress || !inMemory || s.isCode(addr) {
			return expression{value: fixed(addr)}, nil
		}
		e := p.memory(fixed(addr), min(extent.End-addr, s.run.Traits.WordCells))
		e.extent = extent.End - addr
		return e, nil
	}
	name := strings.TrimPrefix(word, "$")
	if index := s.registerIndex(name); index >= 0 {
		return expression{register: s.run.Traits.Registers[index], value: func() uint64 { return s.run.Register(int8(index)) }}, nil
	}
	if strings.EqualFold(name, "pc") || strings.EqualFold(name, "ip") {
		return expression{register: "PC", value: func() uint64 { return s.run.Core.PC }}, nil
	}
	if len(word) == 3 && word[0] == '\'' {
		return expression{value: fixed(uint64(word[1]))}, nil
	}
	n, err := watch.ParseNumber(word)
	switch {
	case (word[0] < '0' || word[0] > '9') && s.Guest.Compiled != nil:
		return expression{}, fmt.Errorf("there is no variable %s here", word)
	case word[0] < '0' || word[0] > '9':
		return expression{}, fmt.Errorf("there is no register or label %s", word)
	case err != nil || n > s.run.Traits.Mask():
		return expression{}, fmt.Errorf("%s is not a number that fits in %d bits", word, s.run.Traits.WordBits)
	}
	return expression{value: fixed(n)}, nil
}

// registerIndex finds a register whatever its case, and R01 also as R1. It returns -1 if there is none.
func (s *Session) registerIndex(name string) int {
	return slices.IndexFunc(s.run.Traits.Registers, func(known string) bool {
		return strings.EqualFold(known, name) || strings.EqualFold(strings.Replace(known, "R0", "R", 1), name)
	})
}

// isCode reports whether the program can jump or run to an address.
func (s *Session) isCode(addr uint64) bool {
	if s.code == nil {
		s.code = frontend.Lift(s.Guest.Program, guest.LiftOptions{}).Code
	}
	return slices.ContainsFunc(s.code, func(span ir.Span) bool { return span.Start <= addr && addr < span.End })
}
