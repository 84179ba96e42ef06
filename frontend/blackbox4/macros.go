package blackbox4

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
)

type macro struct {
	parameters []string
	body       []string
}

// An expander expands macros.
type expander struct {
	*preprocessor
	macros     map[string]*macro
	expansions int
	out        []line
}

func splitWords(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

func (p *preprocessor) expandMacros(lines []line) []line {
	e := &expander{preprocessor: p, macros: map[string]*macro{}}
	var rest []line
	var open *macro
	var opened line
	for _, l := range lines {
		switch word, header := cutWord(l.code); {
		case open != nil && l.code == ".endmacro":
			open = nil
		case open != nil:
			open.body = append(open.body, l.code)
		case strings.EqualFold(word, ".macro"):
			names := append(splitWords(header), "")
			open, opened = &macro{parameters: names[1:max(len(names)-1, 1)]}, l
			e.macros[names[0]] = cmp.Or(e.macros[names[0]], open)
		default:
			rest = append(rest, l)
		}
	}
	if open != nil {
		p.source.Report(opened.errorf(p.source, "", "this macro has no .endmacro"))
	}
	for _, l := range rest {
		e.expand(l, 0)
	}
	return e.out
}

func (e *expander) expand(l line, depth int) {
	if !strings.HasPrefix(l.code, "%") {
		e.out = append(e.out, l)
		return
	}
	words := append(splitWords(l.code[1:]), "")
	m := e.macros[words[0]]
	switch {
	case m == nil:
		l.warn(e.source, "%"+words[0], "there is no macro "+words[0]+", so this line does nothing")
		return
	case depth > deepestNesting:
		l.warn(e.source, "", fmt.Sprintf("macros are nested more than %d deep, and the deeper ones do nothing", deepestNesting))
		return
	}
	unique := fmt.Sprintf("M%d_", e.expansions)
	e.expansions++
	for _, code := range m.body {
		for i, parameter := range m.parameters {
			argument := words[min(1+i, len(words)-1)]
			if !e.fits(l, strings.Count(code, "$"+parameter)*len(argument)) {
				return
			}
			e.lines--
			code = strings.ReplaceAll(code, "$"+parameter, argument)
		}
		l.code = strings.TrimSpace(strings.ReplaceAll(code, "@@", unique))
		if !e.fits(l, len(l.code)) {
			return
		}
		e.expand(l, depth+1)
	}
}
