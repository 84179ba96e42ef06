package cmm

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
)

// data writes the strings, and then the globals in order.
func (g *generator) data(f *file, static map[*variable]bool) {
	var globals []Instruction
	for _, v := range f.globals {
		g.line = v.Line
		globals = append(globals, Instruction{Text: g.labels[v.Name] + ":"})
		for _, text := range g.contents(v, static[v]) {
			globals = append(globals, Instruction{Text: "    " + text, Line: v.Line})
		}
		g.Globals = append(g.Globals, v.Variable)
	}
	if g.texts != nil {
		g.plain("")
		g.plain(".RODATA")
		g.Code = append(g.Code, g.texts...)
	}
	if globals != nil {
		g.plain("")
		g.plain(".DATA")
		g.Code = append(g.Code, globals...)
	}
}

// contents returns the lines of data for a global.
func (g *generator) contents(v *variable, static bool) (lines []string) {
	directive := map[uint64]string{1: "DB ", 2: "DW "}[v.Type.Size()]
	left := v.room() / int(v.Type.Size())
	values := v.list
	if content, isText := v.text(); isText && static {
		lines, left = byteLines(content), left-len(content)
	} else if v.value != nil {
		values = []*expression{v.value}
	}
	if !static {
		values = nil
	}
	const row = 12
	for chunk := range slices.Chunk(values, row) {
		items := make([]string, len(chunk))
		for i, e := range chunk {
			items[i] = g.item(e, v.Type)
		}
		lines, left = append(lines, directive+strings.Join(items, ", ")), left-len(chunk)
	}
	if left == 1 {
		return append(lines, directive+"0")
	} else if left > 0 {
		return append(lines, fmt.Sprintf("%s%d DUP(0)", directive, left))
	}
	return lines
}

func (g *generator) item(e *expression, t guest.Type) string {
	n, _ := e.constant()
	switch {
	case t.Size() == 1:
		return fmt.Sprint(uint8(n))
	case e.form == literal:
		return g.addText(e.text)
	}
	return fmt.Sprint(int16(n))
}

// addText returns the label of a new copy of a string.
func (g *generator) addText(content string) string {
	label := g.newLabel("text")
	g.Names[label] = label
	g.texts = append(g.texts, Instruction{Text: label + ":"})
	for _, text := range byteLines(content + "\x00") {
		g.texts = append(g.texts, Instruction{Text: "    " + text, Line: g.line})
	}
	return label
}

// plainText matches what every assembler reads alike between quotes.
var plainText = regexp.MustCompile(`^[ !#-&(-+\--:<-\[\]-~]{1,60}`)

func byteLines(content string) (lines []string) {
	const row = 8
	var items []string
	for content != "" {
		if plain := plainText.FindString(content); plain != "" && !strings.Contains(strings.ToUpper(plain), "DUP") {
			items, content = append(items, `"`+plain+`"`), content[len(plain):]
		} else {
			items, content = append(items, fmt.Sprint(content[0])), content[1:]
		}
	}
	for chunk := range slices.Chunk(items, row) {
		lines = append(lines, "DB "+strings.Join(chunk, ", "))
	}
	return lines
}
