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
	"github.com/vm2go/vm2go/runtime/host"
)

// The limits on one file of a case, and on all that is kept of them.
const (
	largestCaseFile  = 256 << 20
	largestSmallFile = 16 << 20
	mostCaseBytes    = 1 << 30
)

// A Case is one run of a program, or one call, and what it must give.
type Case struct {
	// Name is for reports, and path that of new files without their suffixes.
	Name, path string
	// paths holds the files that it has, by their suffixes.
	paths          map[string]string
	loaded, hidden bool

	// output is nil if any will do.
	stdin, output []byte
	args          []string
	status        int
	// pictureSize is zero if there is no picture. That is only decoded to compare it.
	pictureSize image.Point
	state       []expectation
	call        *call
}

func newCase(dir, name string) *Case {
	return &Case{Name: name, path: filepath.Join(dir, name), paths: map[string]string{}}
}

func (c *Case) has(suffixes []string) bool {
	return slices.ContainsFunc(suffixes, func(suffix string) bool { return c.paths[suffix] != "" })
}

// file returns where one of its files is, or would be.
func (c *Case) file(suffix string) string { return cmp.Or(c.paths[suffix], c.path+suffix) }

// readLimited returns nil if there is no such file.
func readLimited(path string, largest int64) ([]byte, error) {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, host.Cause(err)
	case !info.Mode().IsRegular() || info.Size() > largest:
		return nil, fmt.Errorf("it must be a file of at most %d MiB", largest>>20)
	}
	data, err := os.ReadFile(path)
	return data, host.Cause(err)
}

// casesIn reads all the cases in a folder and beneath it.
func (g *Grader) casesIn(dir, program string) ([]*Case, error) {
	found, err := findCases(dir, true)
	if err != nil {
		return nil, err
	}
	return g.load(dir, found, program)
}

// load reads the cases that have a result. An update needs none yet, and of no case makes one, named after the program.
func (g *Grader) load(dir string, found []*Case, program string) (cases []*Case, err error) {
	for _, c := range found {
		if !c.has(resultSuffixes) && (!g.Update || !c.has(inputSuffixes)) {
			g.Note(fmt.Sprintf("%s has no expected result, such as %s.out, and is left out", cmp.Or(c.paths[".in"], c.paths[".args"], c.path), filepath.Base(c.path)))
			continue
		}
		if cases = append(cases, c); c.loaded {
			continue
		}
		c.loaded = true
		for _, suffix := range allSuffixes {
			if err := c.load(suffix, &g.caseBytes); err != nil {
				return nil, fmt.Errorf("%s: %w", c.file(suffix), err)
			}
		}
	}
	if cases == nil && g.Update {
		cases = []*Case{newCase(dir, stemOf(program))}
	}
	return cases, nil
}

func (c *Case) load(suffix string, total *int) error {
	if c.paths[suffix] == "" || suffix == FilesSuffix {
		return nil
	}
	largest := int64(largestSmallFile)
	if suffix == ".in" || slices.Contains(outputSuffixes, suffix) {
		largest = largestCaseFile
	}
	data, err := readLimited(c.paths[suffix], largest)
	if data == nil {
		return err
	}
	if *total += len(data); *total > mostCaseBytes {
		return fmt.Errorf("the cases together are larger than the limit of %d MiB", mostCaseBytes>>20)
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
		var config image.Config
		config, err = png.DecodeConfig(bytes.NewReader(data))
		c.pictureSize = image.Pt(config.Width, config.Height)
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

func (c *Case) picture() (picture image.Image, err error) {
	data, err := readLimited(c.file(".png"), largestSmallFile)
	if err == nil {
		picture, err = png.Decode(bytes.NewReader(data))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.file(".png"), err)
	}
	return picture, nil
}
