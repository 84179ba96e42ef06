package grade

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/runtime/host"
)

// FilesSuffix ends the name of a case's folder of files.
const FilesSuffix = ".files"

var (
	outputSuffixes = []string{".out", ".ans"}
	otherSuffixes  = []string{".in", ".args", ".status", ".png", ".state", FilesSuffix}
)

// A Case is one run of a program, and what it must give.
type Case struct {
	// Name is for reports, and path that of its files without their suffixes.
	Name, path string

	stdin, output []byte
	args          []string
	status        int
	files         string
	picture       image.Image
	state         []expectation
}

// caseNames returns the cases in a folder, in natural order. With updating, a case needs no expected output yet.
func caseNames(dir string, beneath, updating bool) (names []string, err error) {
	suffixes := outputSuffixes
	if updating {
		suffixes = slices.Concat(suffixes, []string{".in", ".args", FilesSuffix})
	}
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		hidden := strings.HasPrefix(entry.Name(), ".")
		if suffix := filepath.Ext(name); !hidden && slices.Contains(suffixes, suffix) && (!entry.IsDir() || suffix == FilesSuffix) {
			names = append(names, strings.TrimSuffix(name, suffix))
		}
		if entry.IsDir() && (!beneath || hidden || strings.HasSuffix(name, FilesSuffix)) {
			return fs.SkipDir
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, host.Cause(err))
	}
	slices.SortFunc(names, naturally)
	return slices.Compact(names), nil
}

// naturally puts 2 before 10.
func naturally(a, b string) int {
	const digits = "0123456789"
	return cmp.Or(strings.Compare(strings.TrimRight(a, digits), strings.TrimRight(b, digits)), len(a)-len(b), strings.Compare(a, b))
}

func stemOf(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".txt")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// A folder holds programs, and cases beside them.
type folder struct {
	programs map[string]bool
	cases    []string
}

func readFolder(dir string, updating bool) (*folder, error) {
	f := &folder{programs: map[string]bool{}}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if frontend.HasExtension(entry.Name()) {
			f.programs[stemOf(entry.Name())] = true
		}
	}
	if err == nil {
		f.cases, err = caseNames(dir, false, updating)
	}
	return f, err
}

// casesOf returns the cases called stem, or stem.1, stem-big and the like unless a program has more of that name.
func (f *folder) casesOf(stem string) (names []string) {
	for _, name := range f.cases {
		owner := name
		for strings.HasPrefix(owner, stem) && owner != stem && !f.programs[owner] {
			owner = owner[:max(strings.LastIndexAny(owner, ".-_"), 0)]
		}
		if owner == stem {
			names = append(names, name)
		}
	}
	return names
}

// read returns one of a case's files, or nil if there is none.
func (c *Case) read(suffix string) ([]byte, error) {
	const largest = 256 << 20
	switch info, err := os.Stat(c.path + suffix); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, host.Cause(err)
	case !info.Mode().IsRegular() || info.Size() > largest:
		return nil, fmt.Errorf("it must be a file of at most %d MiB", largest>>20)
	}
	data, err := os.ReadFile(c.path + suffix)
	return data, host.Cause(err)
}

func loadCase(dir, name string) (*Case, error) {
	c := &Case{Name: name, path: filepath.Join(dir, name)}
	for _, suffix := range slices.Concat(outputSuffixes, otherSuffixes) {
		if err := c.load(suffix); err != nil {
			return nil, fmt.Errorf("%s%s: %w", c.path, suffix, err)
		}
	}
	return c, nil
}

func (c *Case) load(suffix string) error {
	if suffix == FilesSuffix {
		if info, err := os.Stat(c.path + suffix); err == nil && info.IsDir() {
			c.files = c.path + suffix
		}
		return nil
	}
	data, err := c.read(suffix)
	if data == nil {
		return err
	}
	switch suffix {
	case ".in":
		c.stdin = data
	case ".args":
		c.args, err = words.Split(strings.Join(looseLines(data), " "))
	case ".status":
		if c.status, err = strconv.Atoi(strings.TrimSpace(string(decode(data)))); err != nil {
			err = errors.New("it must hold one number, the exit status")
		}
	case ".png":
		const mostPixels = 1 << 24
		if size, sizeErr := png.DecodeConfig(bytes.NewReader(data)); sizeErr == nil && size.Width*size.Height > mostPixels {
			return errors.New("it is larger than any screen")
		}
		c.picture, err = png.Decode(bytes.NewReader(data))
	case ".state":
		c.state, err = parseState(decode(data))
	default:
		if c.output != nil && !bytes.Equal(c.output, data) {
			return errors.New("the case also has a .out, which differs")
		}
		c.output = data
	}
	return err
}
