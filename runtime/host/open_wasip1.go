package host

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// openIn makes up for Node's WASI. That follows a link where a Root has asked it not to,
// refuses O_TRUNC within a Root, and reports O_WRONLY as O_APPEND, which package os then sets.
func openIn(root *os.Root, name string, mode Mode) (*os.File, error) {
	for part := name; part != "."; part = path.Dir(part) {
		if leadsOutside(root.Name(), part) {
			return nil, errOutside
		}
	}
	if mode != Write {
		return root.OpenFile(name, openFlags[mode], 0o666)
	}
	file, err := root.OpenFile(name, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	if err := file.Truncate(0); err != nil {
		_ = file.Close() // Nothing has been written.
		return nil, err
	}
	return file, nil
}

// leadsOutside reports whether name is a link to anything but an existing file or folder within dir.
func leadsOutside(dir, name string) bool {
	link := filepath.Join(dir, name)
	if info, err := os.Lstat(link); err != nil || info.Mode()&fs.ModeSymlink == 0 {
		return false
	}
	dir, dirErr := filepath.EvalSymlinks(dir)
	target, linkErr := filepath.EvalSymlinks(link)
	inside, err := filepath.Rel(dir, target)
	return dirErr != nil || linkErr != nil || err != nil || !filepath.IsLocal(inside)
}
