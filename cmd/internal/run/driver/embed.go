package driver

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/host"
)

// maxEmbedded keeps a mistaken --embed of a large tree from exhausting memory.
const maxEmbedded = 256 << 20

// An Embedding says which files go into an executable.
type Embedding struct {
	// Output is the file or the folder that the build writes.
	Dir, Output string
	// All keeps hidden files too. Otherwise only those stay that the program or its Args name.
	All  bool
	Args []string

	texts          []string
	files          backend.Files
	size           int64
	hidden, builds []string
}

// Read returns the files, and a line that says what they are. A link is followed only to a file within the folder.
func (e *Embedding) Read(g *Guest) (files backend.Files, summary string, err error) {
	root, err := os.OpenRoot(e.Dir)
	if err != nil {
		return nil, "", fmt.Errorf("--embed %s: %w", e.Dir, host.Cause(err))
	}
	defer func() { err = errors.Join(err, root.Close()) }()
	e.files, e.texts = backend.Files{}, []string{g.Image.Bytes, g.Image.Data, strings.Join(e.Args, " ")}
	err = fs.WalkDir(root.FS(), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && !e.keeps(name+"/"):
			e.hidden = append(e.hidden, name+"/")
			return fs.SkipDir
		case entry.IsDir():
			return nil
		case !e.keeps(name):
			e.hidden = append(e.hidden, name)
			return nil
		}
		return e.add(root, name)
	})
	if err != nil {
		return nil, "", fmt.Errorf("--embed %s: %w", e.Dir, err)
	}
	summary = fmt.Sprintf("embedded %s, %s", words.Count(len(e.files), "file"), words.Count(uint64(e.size), "byte"))
	if e.hidden != nil {
		summary += "; left out as hidden (--embed-all keeps them): " + words.Some(e.hidden, mostNamed, ", ")
	}
	if e.builds != nil {
		summary += "; left out as built by vm2go: " + words.Some(e.builds, mostNamed, ", ")
	}
	return e.files, summary, nil
}

// mostNamed bounds the files that the summary names, of each kind.
const mostNamed = 8

func (e *Embedding) holds(name string) bool {
	return slices.ContainsFunc(e.texts, func(text string) bool {
		return strings.Contains(text, name) || strings.Contains(text, strings.ReplaceAll(name, "/", `\`))
	})
}

// keeps takes a folder with its slash. What is hidden starts with a dot or an underscore, as for go:embed.
func (e *Embedding) keeps(name string) bool {
	isHidden := func(part string) bool { return strings.HasPrefix(part, ".") || strings.HasPrefix(part, "_") }
	if e.All || !slices.ContainsFunc(strings.Split(name, "/"), isHidden) || e.holds(name) {
		return true
	}
	// The program may add a name to that of a folder.
	for dir := path.Dir(strings.TrimSuffix(name, "/")); dir != "."; dir = path.Dir(dir) {
		if e.holds(dir+"/\x00") && !isHidden(path.Base(name)) {
			return true
		}
	}
	return false
}

func (e *Embedding) add(root *os.Root, name string) error {
	info, err := root.Stat(name)
	switch {
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a regular file", name)
	case e.size+info.Size() > maxEmbedded:
		return fmt.Errorf("with %s, the files exceed the limit of %d MiB", name, maxEmbedded>>20)
	}
	data, err := root.ReadFile(name)
	isOutput := func(path string) bool {
		output, err := os.Stat(path)
		return err == nil && os.SameFile(info, output)
	}
	if isOutput(e.Output) || isOutput(filepath.Join(e.Output, checksumsFile)) || backend.IsExecutable(data) {
		e.builds = append(e.builds, name)
	} else {
		e.files[name] = data
		e.size += info.Size()
	}
	return err
}
