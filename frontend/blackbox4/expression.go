package blackbox4

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/runtime/engine"
)

// A calculator evaluates an expression of 32-bit numbers.
type calculator struct {
	rest  string
	depth int
	err   error
}

var errNotNumber = errors.New("this is not a number")

func evaluate(text string) (int32, error) {
	c := &calculator{rest: text}
	n := c.sum()
	if strings.TrimSpace(c.rest) != "" {
		c.fail(errNotNumber)
	}
	return n, c.err
}

func (c *calculator) fail(err error) { c.err, c.rest = cmp.Or(c.err, err), "" }

// accept consumes one of some marks, and returns it or 0.
func (c *calculator) accept(marks string) (mark byte) {
	c.rest = strings.TrimSpace(c.rest)
	if c.rest != "" && strings.IndexByte(marks, c.rest[0]) >= 0 {
		mark, c.rest = c.rest[0], c.rest[1:]
	}
	return mark
}

func (c *calculator) sum() int32 {
	n := c.product()
	for mark := c.accept("+-"); mark != 0; mark = c.accept("+-") {
		if mark == '+' {
			n += c.product()
		} else {
			n -= c.product()
		}
	}
	return n
}

func (c *calculator) product() int32 {
	n := c.factor(false)
	for mark := c.accept("*/%"); mark != 0; mark = c.accept("*/%") {
		switch other := c.factor(false); {
		case mark == '*':
			n *= other
		case other == 0:
			c.fail(errors.New("this divides by zero"))
		case mark == '/':
			n /= other
		default:
			n %= other
		}
	}
	return n
}

func (c *calculator) factor(negated bool) (n int32) {
	const deepest = 200
	c.depth++
	defer func() { c.depth-- }()
	if c.depth > deepest {
		c.fail(fmt.Errorf("this is nested more than %d deep", deepest))
	}
	switch c.accept("-+(") {
	case '-':
		return -c.factor(true)
	case '+':
		return c.factor(false)
	case '(':
		if n = c.sum(); c.accept(")") == 0 {
			c.fail(errors.New("a ) is missing"))
		}
		return n
	}
	if character := quoted.FindString(c.rest); strings.HasPrefix(character, "'") {
		c.rest = c.rest[len(character):]
		return c.character(character[1 : len(character)-1])
	}
	end := 0
	for isAlphanumeric(c.rest, end) || strings.HasPrefix(c.rest[end:], "_") {
		end++
	}
	digits := c.rest[:end]
	c.rest = c.rest[end:]
	return c.literal(digits, negated)
}

func (c *calculator) character(inner string) int32 {
	if len(inner) == 1 {
		return int32(inner[0])
	}
	i := strings.IndexByte(`ntr0\'`, inner[1])
	if inner[0] != '\\' || i < 0 {
		c.fail(errors.New(`a character is one ASCII letter, or one of \n \t \r \0 \\ \'`))
		return 0
	}
	return int32("\n\t\r\x00\\'"[i])
}

func (c *calculator) literal(digits string, negated bool) int32 {
	n, decimal, err := parseDigits(digits)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		c.fail(errNotNumber)
	case err != nil || n > math.MaxUint32 || decimal && n > math.MaxInt32+uint64(engine.Bit(negated)):
		c.fail(errors.New("a number has 32 bits: build a larger one with SHL and OR"))
	}
	return int32(n)
}

func parseDigits(digits string) (n uint64, decimal bool, err error) {
	digits = strings.ToLower(strings.ReplaceAll(digits, "_", ""))
	base := 10
	if prefixed, known := map[string]int{"0x": 16, "0b": 2}[digits[:min(len(digits), 2)]]; known {
		base, digits = prefixed, digits[2:]
	}
	n, err = strconv.ParseUint(digits, base, 64)
	return n, base == 10, err
}

// wideLiteral parses one of RAND's bounds.
func wideLiteral(text string) (uint64, error) {
	digits, negative := strings.CutPrefix(text, "-")
	n, decimal, err := parseDigits(digits)
	if err != nil || decimal && n > math.MaxInt64+uint64(engine.Bit(negative)) {
		return 0, errors.New("want a number of at most 64 bits")
	}
	if negative {
		n = -n
	}
	return n, nil
}
