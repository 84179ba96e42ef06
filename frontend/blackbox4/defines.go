package blackbox4

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A definer replaces defined names.
type definer struct {
	texts map[string]string
	// names holds them by their first byte, the longest first.
	names [256][]string
	// done holds the texts that have nothing left to replace, and active the names being replaced, outermost first.
	done   map[string]string
	active []string
	err    error
}

func (p *preprocessor) replaceDefines(lines []line) (replaced []line) {
	d := &definer{texts: map[string]string{}, done: map[string]string{}}
	for _, l := range lines {
		word, rest := cutWord(l.code)
		if !strings.EqualFold(word, ".define") {
			replaced = append(replaced, l)
		} else if name, text := cutWord(rest); name != "" {
			d.texts[name] = text
		} else {
			p.source.Report(l.errorf(p.source, word, ".define needs a name"))
		}
	}
	for _, name := range slices.SortedFunc(maps.Keys(d.texts), func(a, b string) int { return len(b) - len(a) }) {
		d.names[name[0]] = append(d.names[name[0]], name)
	}
	for i, l := range replaced {
		replaced[i].code = strings.TrimSpace(d.replace(l.code))
		if d.err != nil {
			p.source.Report(l.errorf(p.source, "", "%v", d.err))
		}
		if d.err != nil || !p.fits(l, max(len(replaced[i].code)-len(l.code), 0)) {
			p.overflowed = true
			return nil
		}
		p.lines--
	}
	return replaced
}

func isAlphanumeric(text string, i int) bool {
	return i >= 0 && i < len(text) && (text[i]-'0' <= 9 || (text[i]|' ')-'a' < 26)
}

func (d *definer) replace(text string) string {
	const longest = 1 << 20
	if len(d.texts) == 0 {
		return text
	}
	var out strings.Builder
	for i := 0; i < len(text) && d.err == nil; {
		name := d.nameAt(text, i)
		if name == "" {
			out.WriteByte(text[i])
			i++
			continue
		}
		out.WriteString(d.expand(name))
		i += len(name)
		if out.Len() > longest {
			d.err = errors.New("its defines make this line longer than the limit of 1 MiB")
		}
	}
	return out.String()
}

func (d *definer) nameAt(text string, i int) string {
	if isAlphanumeric(text, i-1) {
		return ""
	}
	for _, name := range d.names[text[i]] {
		if strings.HasPrefix(text[i:], name) && !isAlphanumeric(text, i+len(name)) {
			return name
		}
	}
	return ""
}

func (d *definer) expand(name string) string {
	const deepest = 1000
	text, done := d.done[name]
	switch at := slices.Index(d.active, name); {
	case done:
	case at >= 0 && at == len(d.active)-1:
		return name
	case at >= 0:
		d.err = fmt.Errorf("the defines %s form a cycle", strings.Join(d.active[at:], ", "))
	case len(d.active) == deepest:
		d.err = fmt.Errorf("defines are nested more than %d deep", deepest)
	default:
		d.active = append(d.active, name)
		text = d.replace(d.texts[name])
		d.active, d.done[name] = d.active[:len(d.active)-1], text
	}
	return text
}
