// Package sandbox gives each run of a guest private copies of its files, so that
// runs can be repeated and the user's files never change.
package sandbox

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/vm2go/vm2go/internal/scratch"
)

// Files holds copies of the files that the guest has asked for, so that a large
// directory costs nothing. The interpreter must run first, to fill it.
type Files struct {
	// Dir is the user's directory, or "" for none.
	Dir string

	asked   map[string]bool
	folders []string
	data    map[string][]byte
	err     error
}

// Use calls run with a new directory that holds the copies. Its parent is scratch space.
func (f *Files) Use(run func(dir string) error) error {
	top, remove, err := scratch.New("run")
	if err != nil {
		return err
	}
	dir := filepath.Join(top, "files")
	if err = errors.Join(os.Mkdir(dir, 0o777), f.write(dir)); err == nil {
		err = run(dir)
	}
	return errors.Join(err, f.err, remove())
}

// Serve is Use for a guest in this process, whose host must call beforeOpen. That
// copies each file when it is first asked for. Until then, the directory may not exist.
func (f *Files) Serve(run func(dir string, beforeOpen func(name string)) error) error {
	if f.asked != nil {
		return f.Use(func(dir string) error {
			return run(dir, func(name string) { f.ask(dir, name) })
		})
	}
	dir := filepath.Join(os.TempDir(), "vm2go-run-"+rand.Text())
	err := run(dir, func(name string) {
		if f.asked == nil {
			f.asked, f.data = map[string]bool{}, map[string][]byte{}
			f.err = os.Mkdir(dir, 0o700)
		}
		f.ask(dir, name)
	})
	if f.asked == nil {
		return err
	}
	return errors.Join(err, f.err, os.RemoveAll(dir))
}

// AskForAll copies every file now, for a guest that may not be interpreted first.
func (f *Files) AskForAll() error {
	if f.Dir == "" {
		return nil
	}
	return f.Serve(func(_ string, ask func(string)) error {
		return fs.WalkDir(os.DirFS(f.Dir), ".", func(name string, _ fs.DirEntry, err error) error {
			ask(name)
			return err
		})
	})
}

// Used reports whether the guest has tried to open any file.
func (f *Files) Used() bool { return f.asked != nil }

func (f *Files) ask(dir, name string) {
	if !f.asked[name] && f.Dir != "" {
		f.asked[name] = true
		f.err = errors.Join(f.err, f.fetch(dir, name))
	}
}

func (f *Files) fetch(dir, name string) (err error) {
	root, err := os.OpenRoot(f.Dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, root.Close()) }()

	var added Files
	for folder := name; folder != "."; folder = path.Dir(folder) {
		if info, err := root.Stat(folder); err == nil && info.IsDir() {
			added.folders = append(added.folders, folder)
		}
	}
	if info, err := root.Stat(name); err == nil && info.Mode().IsRegular() {
		const largest = 256 << 20
		if info.Size() > largest {
			return fmt.Errorf("%s is larger than the limit of %d MiB for a file that is copied for each run", name, largest>>20)
		}
		if f.data[name], err = root.ReadFile(name); err != nil {
			return err
		}
		added.data = map[string][]byte{name: f.data[name]}
	}
	f.folders = append(f.folders, added.folders...)
	return added.write(dir)
}

func (f *Files) write(dir string) (err error) {
	for _, folder := range f.folders {
		err = errors.Join(err, os.MkdirAll(filepath.Join(dir, folder), 0o777))
	}
	for name, data := range f.data {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), data, 0o666))
	}
	return err
}
