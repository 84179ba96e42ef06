package handin

import (
	"cmp"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/vm2go/vm2go/frontend"
)

// A Class is a download. It must be closed.
type Class struct {
	io.Closer
	Students []*Student
	// PassedOver lists the files that belong to no student.
	PassedOver []string
}

// A Student is one row of the marks.
type Student struct {
	// ID is the platform's, if it has one.
	Name, ID string
	Late     bool

	entries []entry
}

// Files reads what the student has handed in. Several students may do so at once.
func (s *Student) Files() []File {
	var r reader
	r.readAll(s.entries, "", 0)
	return r.files
}

// OpenOne takes a folder, a zip or a file as one student's.
func OpenOne(root string) (*Class, error) {
	entries, closer, err := list(root)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", root, err)
	}
	return &Class{Closer: closer, Students: []*Student{{Name: filepath.Base(root), entries: entries}}}, nil
}

// platforms holds the names that platforms give to a student's file or folder.
var platforms = []*regexp.Regexp{
	regexp.MustCompile(`^(?P<name>.+)_(?P<id>\d+)_assignsubmission_(?:file|onlinetext)_?(?P<file>.*)$`),                   // Moodle
	regexp.MustCompile(`^.+_(?P<id>(?P<name>[^_]+))_attempt_[\d-]{19}_?(?P<file>.*)$`),                                    // Blackboard
	regexp.MustCompile(`^(?P<name>.+?)(?P<late>_(?i:late))?_(?P<id>\d{3,})_(?:\d{3,}_(?P<file>.+)|(?:text|link)\.html)$`), // Canvas
	regexp.MustCompile(`^(?P<name>submission_(?P<id>\d+))$`),                                                              // Gradescope
}

const gradescopeIndex = "submission_metadata.yml"

var teachersOwn = regexp.MustCompile(`(?i)^(readme(\..*)?|license|index\.html|.*\.csv|` + gradescopeIndex + `)$`)

// Open finds the students in a folder or a zip. Wanted lists the files that each should hand in.
func Open(root string, wanted []string) (*Class, error) {
	entries, closer, err := list(root)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", root, err)
	}
	c := &Class{Closer: closer}
	for inner := entries; inner != nil; inner = unwrap(entries, wanted) {
		entries = inner
	}
	known := map[string]*Student{}
	var index *entry
	for _, e := range entries {
		top, rest, nested := strings.Cut(e.path, "/")
		isFile := !nested && e.open != nil
		if top == gradescopeIndex && isFile {
			index = &e
			continue
		}
		s, file, onPlatform := studentOf(top, isFile)
		if isFile && !onPlatform && teachersOwn.MatchString(top) {
			c.PassedOver = append(c.PassedOver, top)
			continue
		}
		key := cmp.Or(s.ID, "/"+s.Name)
		if known[key] == nil {
			known[key] = s
			c.Students = append(c.Students, s)
		}
		e.path = path.Join(file, rest)
		known[key].Late = known[key].Late || s.Late
		known[key].entries = append(known[key].entries, e)
	}
	if index != nil {
		c.nameSubmitters(*index)
	}
	slices.SortStableFunc(c.Students, func(a, b *Student) int {
		return cmp.Or(strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), strings.Compare(a.ID, b.ID))
	})
	return c, nil
}

// studentOf says whose a file or a folder at the top is, and what its student called a file.
func studentOf(top string, isFile bool) (s *Student, file string, onPlatform bool) {
	if isFile {
		file = top
	}
	for _, platform := range platforms {
		if parts := platform.FindStringSubmatch(top); parts != nil {
			part := func(name string) string {
				if i := platform.SubexpIndex(name); i >= 0 {
					return parts[i]
				}
				return ""
			}
			return &Student{Name: part("name"), ID: part("id"), Late: part("late") != ""}, cmp.Or(part("file"), file), true
		}
	}
	if isFile {
		top = strings.TrimSuffix(top, ".txt")
		top = strings.TrimSuffix(top, path.Ext(top))
	}
	return &Student{Name: top}, file, false
}

// unwrap returns what lies in the only folder, unless that looks like one student's.
func unwrap(entries []entry, wanted []string) (inner []entry) {
	if len(entries) == 0 {
		return nil
	}
	folder, _, _ := strings.Cut(entries[0].path, "/")
	programs, others := map[string]bool{}, map[string]bool{}
	onPlatform := false
	for _, e := range entries {
		rest, inside := strings.CutPrefix(e.path, folder+"/")
		if !inside && (e.path != folder || e.open != nil) {
			return nil
		} else if !inside {
			continue
		}
		top, _, nested := strings.Cut(rest, "/")
		_, _, named := studentOf(top, !nested)
		onPlatform = onPlatform || named
		switch name := NameOf(top); {
		case slices.ContainsFunc(wanted, func(file string) bool { return NameOf(file) == name }) && !nested && e.open != nil:
			return nil
		case !nested && frontend.HasExtension(top):
			programs[name.Stem] = true
		case nested || name.Extension == ".zip":
			others[top] = true
		}
		inner = append(inner, entry{path: rest, open: e.open})
	}
	if _, _, named := studentOf(folder, false); named || !onPlatform && len(programs) < 2 && (len(programs) > 0 || len(others) < 2) {
		return nil
	}
	return inner
}

// nameSubmitters gives each member of a group a row. If the index cannot be read, the folders keep their numbers.
func (c *Class) nameSubmitters(index entry) {
	var submissions map[string]struct {
		Submitters []struct {
			Name  string `yaml:":name"`
			ID    string `yaml:":sid"`
			Email string `yaml:":email"`
		} `yaml:":submitters"`
	}
	if data, err := index.contents(); err != nil || yaml.Unmarshal(data, &submissions) != nil {
		c.PassedOver = append(c.PassedOver, index.path)
		return
	}
	var students []*Student
	for _, s := range c.Students {
		group := submissions[s.Name].Submitters
		for _, member := range group {
			students = append(students, &Student{Name: cmp.Or(member.Name, s.Name), ID: cmp.Or(member.ID, member.Email, s.ID), entries: s.entries})
		}
		if group == nil {
			students = append(students, s)
		}
	}
	c.Students = students
}
