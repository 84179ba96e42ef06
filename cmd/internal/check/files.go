package check

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// seedFiles holds copies of the user's files that the guest has asked for, so
// that a large directory costs nothing. The interpreter runs first and fills it.
type seedFiles struct {
	asked   map[string]bool
	folders []string
	data    map[string][]byte
}

// fetch copies a file, and the folders above it, from the user's directory the first time that it is asked for.
func (s *seedFiles) fetch(userDir, privateDir, name string) (err error) {
	if s.asked[name] || userDir == "" {
		return nil
	}
	if s.asked == nil {
		s.asked, s.data = map[string]bool{}, map[string][]byte{}
	}
	s.asked[name] = true
	root, err := os.OpenRoot(userDir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, root.Close()) }()

	var added seedFiles
	for folder := name; folder != "."; folder = path.Dir(folder) {
		if info, err := root.Stat(folder); err == nil && info.IsDir() {
			added.folders = append(added.folders, folder)
		}
	}
	if info, err := root.Stat(name); err == nil && info.Mode().IsRegular() {
		if s.data[name], err = root.ReadFile(name); err != nil {
			return err
		}
		added.data = map[string][]byte{name: s.data[name]}
	}
	s.folders = append(s.folders, added.folders...)
	return added.write(privateDir)
}

func (s *seedFiles) write(dir string) (err error) {
	for _, folder := range s.folders {
		err = errors.Join(err, os.MkdirAll(filepath.Join(dir, folder), 0o777))
	}
	for name, data := range s.data {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), data, 0o666))
	}
	return err
}

// inPrivateDir calls run with a new directory that holds the copies, and whose
// parent is scratch space. It returns the files that are there afterwards.
func (s *seedFiles) inPrivateDir(run func(dir string) error) (files map[string]stream, err error) {
	scratch, err := os.MkdirTemp("", "vm2go-check-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	dir := filepath.Join(scratch, "files")
	if err := errors.Join(os.Mkdir(dir, 0o777), s.write(dir)); err != nil {
		return nil, err
	}
	if err := run(dir); err != nil {
		return nil, err
	}
	files = map[string]stream{}
	return files, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name], err = readFile(filepath.Join(dir, name))
		}
		return err
	})
}

// readFile sums up a file. A guest can seek terabytes ahead, so of a huge one it reads only the two ends.
func readFile(name string) (s stream, err error) {
	const end = 128 << 20
	file, err := os.Open(name)
	if err != nil {
		return s, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	info, err := file.Stat()
	if err != nil {
		return s, err
	}
	head := min(info.Size(), end)
	tail := min(info.Size()-head, end)
	_, err = io.Copy(&s, io.MultiReader(io.NewSectionReader(file, 0, head), io.NewSectionReader(file, info.Size()-tail, tail)))
	s.size = info.Size()
	return s, err
}
