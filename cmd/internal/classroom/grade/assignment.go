package grade

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/frontend"
)

const (
	assignmentFile    = "assignment.toml"
	assignmentVersion = 1
)

// An Assignment is what a class is marked on.
type Assignment struct{ exercises []*exercise }

// An exercise is one program that each student hands in.
type exercise struct {
	Name   string     `toml:"name"`
	File   string     `toml:"file"`
	Cases  string     `toml:"cases"`
	Points *float64   `toml:"points"`
	Hidden []string   `toml:"hidden"`
	Forbid []string   `toml:"forbid"`
	Calls  []callSpec `toml:"call"`

	checks []*Case
}

// Files lists the files that the exercises name.
func (a *Assignment) Files() (files []string) {
	for _, e := range a.exercises {
		if e.File != "" {
			files = append(files, e.File)
		}
	}
	return files
}

// ReadAssignment reads a folder of cases, or one with an assignment.toml.
func (g *Grader) ReadAssignment(dir string) (*Assignment, error) {
	if filepath.Base(dir) == assignmentFile {
		dir = filepath.Dir(dir)
	}
	file := filepath.Join(dir, assignmentFile)
	if !exists(file) {
		cases, err := g.casesIn(dir, "")
		if err == nil && cases == nil {
			err = fmt.Errorf("%s holds no case, such as 1.out, and no %s", dir, assignmentFile)
		}
		return &Assignment{exercises: []*exercise{{checks: cases}}}, err
	}
	a, err := parseAssignment(file)
	if err != nil {
		return nil, err
	}
	for i, e := range a.exercises {
		switch {
		case e.Name == "":
			return nil, fmt.Errorf("%s: exercise %d has no name", file, i+1)
		case slices.ContainsFunc(a.exercises[:i], func(other *exercise) bool { return other.Name == e.Name }):
			err = errors.New("another has that name")
		default:
			err = cmp.Or(e.validate(), g.readChecks(dir, e))
		}
		if err != nil {
			return nil, fmt.Errorf("%s: exercise %s: %w", file, e.Name, err)
		}
	}
	return a, nil
}

func parseAssignment(file string) (*Assignment, error) {
	const largest, mostBrackets = 1 << 20, 10_000
	data, err := readLimited(file, largest)
	if err == nil && bytes.Count(data, []byte("["))+bytes.Count(data, []byte("{")) > mostBrackets {
		err = fmt.Errorf("it has more than %d tables and lists", mostBrackets)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	var document struct {
		Version   *int        `toml:"version"`
		Exercises []*exercise `toml:"exercise"`
	}
	err = toml.NewDecoder(bytes.NewReader(decode(data))).DisallowUnknownFields().Decode(&document)
	var unknown *toml.StrictMissingError
	var wrong *toml.DecodeError
	switch {
	case document.Version != nil && (*document.Version > assignmentVersion || err == nil && *document.Version != assignmentVersion):
		return nil, fmt.Errorf("%s: its version is %d, and this vm2go reads version %d", file, *document.Version, assignmentVersion)
	case errors.As(err, &unknown):
		line, _ := unknown.Errors[0].Position()
		return nil, fmt.Errorf("%s:%d: unknown key %s", file, line, strings.Join(unknown.Errors[0].Key(), "."))
	case errors.As(err, &wrong):
		line, _ := wrong.Position()
		return nil, fmt.Errorf("%s:%d: %s", file, line, strings.TrimPrefix(wrong.Error(), "toml: "))
	case err != nil:
		return nil, fmt.Errorf("%s: %w", file, err)
	case len(document.Exercises) == 0:
		return nil, fmt.Errorf("%s: it has no [[exercise]]", file)
	}
	return &Assignment{exercises: document.Exercises}, nil
}

func (e *exercise) validate() error {
	if p := e.Points; p != nil && (*p < 0 || math.IsNaN(*p) || *p > 1e9) {
		return errors.New("points must be a number from 0 up")
	}
	for i, name := range e.Forbid {
		e.Forbid[i] = strings.ToUpper(name)
		if !slices.ContainsFunc(frontend.Machines(), func(m string) bool { return slices.Contains(all.Named(m).Instructions, e.Forbid[i]) }) {
			return fmt.Errorf("forbid: no machine has an instruction or a syscall %s", name)
		}
	}
	return nil
}

func (g *Grader) readChecks(dir string, e *exercise) (err error) {
	if info, err := os.Stat(filepath.Join(dir, e.Name)); e.Cases == "" && err == nil && info.IsDir() {
		e.Cases = e.Name
	}
	if e.Cases != "" {
		if e.checks, err = g.casesIn(filepath.Join(dir, e.Cases), ""); err != nil || e.checks == nil {
			return cmp.Or(err, fmt.Errorf("%s holds no case", e.Cases))
		}
	}
	for i, spec := range e.Calls {
		c, err := spec.check()
		if err != nil {
			return fmt.Errorf("call %d: %w", i+1, err)
		}
		e.checks = append(e.checks, c)
	}
	if e.checks == nil {
		return errors.New("it has no check: give it cases, or an [[exercise.call]]")
	}
	for _, pattern := range e.Hidden {
		found := false
		for _, c := range e.checks {
			if matches, _ := path.Match(pattern, c.Name); matches || strings.EqualFold(pattern, c.Name) { // A bad pattern finds nothing.
				c.hidden, found = true, true
			}
		}
		if !found {
			return fmt.Errorf("hidden: there is no case %s", pattern)
		}
	}
	return nil
}

// share is what one check is worth.
func (e *exercise) share() float64 {
	if e.Points == nil {
		return 1
	}
	return *e.Points / float64(len(e.checks))
}
