package check

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// collectFiles records the files that a run has left in its directory.
func (o *Outcome) collectFiles(dir string) error {
	o.files = map[string]stream{}
	return fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			o.files[name], err = readFile(filepath.Join(dir, name))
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
