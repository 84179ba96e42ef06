package x366

import (
	"encoding/binary"

	"github.com/vm2go/vm2go/frontend/internal/asm"
)

// A datum is a string, or a value of width bytes, repeated count times.
type datum struct {
	text string
	expression
	width, count int
}

func (a *assembler) parseData(line *asm.Line, word asm.Token, in section, width int) error {
	it := &item{at: word, section: in}
	for first := true; first || !line.Done(); first = false {
		start := line.Peek()
		d, err := parseDatum(line, width)
		if err != nil {
			return err
		}
		if first {
			a.checkSpace(word)
		}
		a.checkDatum(d, start.Through(line.Last()), width, line.Done() || line.Peek().Is(",") && line.Second().Kind == asm.End)
		if it.size += d.count * (d.width + len(d.text)); it.size > largestMemory {
			for !line.Done() {
				line.Next()
			}
		}
		it.data = append(it.data, d)
		if line.Accept(",") && line.Done() && line.HashedNumber() != nil {
			return line.HashedNumber()
		}
	}
	return a.add(it)
}

func parseDatum(line *asm.Line, width int) (datum, error) {
	d, err := parseValue(line, width)
	if err != nil || line.Peek().Upper() != "DUP" {
		return d, err
	}
	count := d.number
	if d.width == 0 || d.label.Kind != asm.End {
		return d, line.Peek().Errorf("DUP needs a number before it, as in 10 DUP(0)")
	}
	if err := count.Within("in the machine's 16K of memory, a DUP count", 0, uint64(largestMemory/width)); err != nil {
		return d, err
	}
	line.Next()
	if err := line.Expect("("); err != nil {
		return d, err
	}
	if d, err = parseValue(line, width); err != nil {
		return d, err
	}
	d.count = int(count.Magnitude)
	return d, line.Expect(")")
}

func parseValue(line *asm.Line, width int) (d datum, err error) {
	switch next := line.Peek(); {
	case next.Kind == asm.String && width > 1:
		return d, next.Errorf("a string needs DB, not DW")
	case next.Kind == asm.String:
		d.text = line.Next().Text
	case next.Upper() == "?":
		d.width = width
		line.Next()
	default:
		d.width = width
		d.expression, err = parseExpression(line)
	}
	d.count = 1
	return d, err
}

func (a *assembler) encodeData(image []byte, it *item) []byte {
	for _, d := range it.data {
		unit := []byte(d.text)
		if d.width > 0 {
			n, err := a.evaluate(d.expression)
			if err == nil {
				err = n.FitsBytes([...]string{1: "a byte", 2: "a word"}[d.width], d.width)
			}
			a.source.Report(err)
			unit = binary.BigEndian.AppendUint16(nil, uint16(n.Bits()))[2-d.width:]
		}
		for range d.count {
			image = append(image, unit...)
		}
	}
	return image
}
