package grade

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/classroom/handin"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/diag"
	"github.com/vm2go/vm2go/internal/scratch"
	"github.com/vm2go/vm2go/runtime/engine"
)

// A candidate is a file that may be a student's program.
type candidate struct {
	handin.File
	name        handin.Name
	guest       *driver.Guest
	diagnostics diag.List
	kind        candidateKind
}

// The kinds, the likeliest first.
type candidateKind int

const (
	source candidateKind = iota
	binaryFile
	brokenText
	noProgram
)

var (
	notTheirs = regexp.MustCompile(`(?i)(^|/)(starter|template|skeleton|example|sample|old|backup|test)s?([-_./]|$)`)
	paperwork = regexp.MustCompile(`(?i)^(readme|license|makefile|notes?|report)$`)
)

// candidates loads every file that could be a program.
func (g *Grader) candidates(files []handin.File) (found []*candidate) {
	for _, f := range files {
		c := &candidate{File: f, name: handin.NameOf(f.Path), kind: noProgram}
		known := frontend.HasExtension("x" + c.name.Extension)
		switch {
		case f.Problem != "":
		case !known && (paperwork.MatchString(c.name.Stem) || !slices.Contains([]string{"", ".s", ".text"}, c.name.Extension)):
			c.Problem = "is not a program"
		default:
			g.loadCandidate(c, files, known)
		}
		found = append(found, c)
	}
	return found
}

func (g *Grader) loadCandidate(c *candidate, files []handin.File, known bool) {
	name := c.Path
	if !strings.HasSuffix(name, c.name.Extension) {
		name = path.Join(path.Dir(name), c.name.Full+c.name.Extension)
	}
	c.guest, c.diagnostics = g.parseAmong(files, name, c.Data)
	if c.guest == nil && !known && bytes.Contains(c.Data, []byte("main(")) {
		c.guest, c.diagnostics = g.parseAmong(files, name+".c", c.Data)
	}
	switch isText := !bytes.Contains(decode(c.Data), []byte{0}); {
	case isText && (known || c.guest != nil):
		c.kind = source
	case c.guest != nil:
		c.kind = binaryFile
	default:
		c.kind = brokenText
	}
}

// parseAmong gives a source that may include others a folder of its student's files, and of no others.
func (g *Grader) parseAmong(files []handin.File, name string, data []byte) (*driver.Guest, diag.List) {
	if !bytes.Contains(bytes.ToLower(decode(data)), []byte("include")) {
		return driver.Parse(name, data, g.Options)
	}
	dir, remove, err := scratch.New("include")
	if err != nil {
		return nil, diag.List{{File: name, Message: err.Error()}}
	}
	defer func() { _ = remove() }() // It is temporary.
	for _, f := range files {
		if to := filepath.Join(dir, f.Path); f.Data != nil && filepath.IsLocal(f.Path) {
			// A file that is missing is reported where it is included.
			_ = errors.Join(os.MkdirAll(filepath.Dir(to), 0o700), os.WriteFile(to, f.Data, 0o600))
		}
	}
	program, diagnostics := driver.Parse(filepath.Join(dir, name), data, g.Options)
	for i := range diagnostics {
		d := &diagnostics[i]
		d.File = strings.TrimPrefix(d.File, dir+string(filepath.Separator))
		d.Message = strings.ReplaceAll(d.Message, dir+string(filepath.Separator), "")
	}
	return program, diagnostics
}

// The fits of a file's name to an exercise, the best first.
const (
	sameName = iota
	holdsName
	anyName
	misfit
)

func (a *Assignment) fit(e *exercise, c *candidate) int {
	fitOf := func(e *exercise) int {
		wanted := handin.NameOf(cmp.Or(e.File, e.Name))
		compiled := c.name.Extension == ".c" || c.guest != nil && c.guest.Compiled != nil
		switch {
		case wanted.Extension != "" && e.File != "" && c.kind <= binaryFile && compiled != (wanted.Extension == ".c"):
			return misfit
		case c.name.Stem == wanted.Full || c.name.Full == wanted.Full:
			return sameName
		case e.Name != "" && strings.Contains(c.name.Full, wanted.Full):
			return holdsName
		}
		return anyName
	}
	own := fitOf(e)
	for _, other := range a.exercises {
		if other.File != e.File && (fitOf(other) < own || own == anyName && e.File != "") {
			return misfit
		}
	}
	return own
}

// choose returns the file to mark, and says so if there were others. If there is none, it says why.
func (a *Assignment) choose(e *exercise, all []*candidate) (chosen *candidate, remark string) {
	fitting := slices.DeleteFunc(slices.Clone(all), func(c *candidate) bool { return a.fit(e, c) == misfit })
	rank := func(c *candidate) []int {
		return []int{
			bit(c.kind == noProgram), bit(notTheirs.MatchString(path.Dir(c.Path))), a.fit(e, c), int(c.kind),
			bit(notTheirs.MatchString(c.Path)), strings.Count(c.Path, "/"), -c.name.Copy, bit(c.guest == nil),
		}
	}
	slices.SortStableFunc(fitting, func(x, y *candidate) int { return slices.Compare(rank(x), rank(y)) })
	if len(fitting) == 0 || fitting[0].kind == noProgram {
		return nil, whyNone(e, fitting, all)
	}
	chosen = fitting[0]
	var others []string
	for _, c := range fitting[1:] {
		if c.kind == source || c.kind == binaryFile && c.name.Stem != chosen.name.Stem {
			others = append(others, c.Path)
		}
	}
	if others != nil {
		remark = fmt.Sprintf("marked %s, and not %s", chosen.Path, words.Some(others, mostNamed, ", "))
	}
	return chosen, remark
}

func whyNone(e *exercise, fitting, all []*candidate) string {
	var problems, names []string
	for _, c := range fitting {
		problems = append(problems, c.Path+" "+c.Problem)
	}
	for _, c := range all {
		names = append(names, c.Path)
	}
	switch {
	case problems != nil:
		return "no program: " + words.Some(problems, mostNamed, "; ")
	case names != nil:
		return fmt.Sprintf("no program: %s is missing; there is only %s", cmp.Or(e.File, e.Name), words.Some(names, mostNamed, ", "))
	}
	return "no program: nothing was handed in"
}

// mostNamed bounds the files that one remark names.
const mostNamed = 4

func bit(set bool) int { return int(engine.Bit(set)) }
