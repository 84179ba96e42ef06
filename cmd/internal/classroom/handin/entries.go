// Package handin reads what a teacher has downloaded, and finds each student's files in it.
//
// Nothing is unpacked to disk. A file that cannot be read is kept with its problem, so that its student still has a row.
package handin

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/runtime/host"
)

// The limits. All but the first are for one student.
const (
	mostEntries = 500_000
	mostFiles   = 2000
	largestFile = 16 << 20
	mostBytes   = 64 << 20
	deepestZip  = 3
)

// An entry is a file that has not been read yet, or a folder if open is nil.
type entry struct {
	path string
	open func() (io.ReadCloser, error)
}

// IsClutter reports whether a path with slashes is something that a tool or an operating system has left.
func IsClutter(name string) bool {
	return slices.ContainsFunc(strings.Split(name, "/"), func(part string) bool {
		return strings.HasPrefix(part, ".") && part != "." && part != ".." ||
			slices.Contains([]string{"__macosx", "thumbs.db", "desktop.ini"}, strings.ToLower(part))
	})
}

var errLink = errors.New("is a link or a device, and not a file")

// list returns what a folder or a zip holds. Any other file stands for itself.
func list(root string) (entries []entry, closer io.Closer, err error) {
	info, err := os.Stat(root)
	switch {
	case err != nil:
		return nil, nil, host.Cause(err)
	case info.IsDir():
		entries, err = listFolder(root)
		return entries, io.NopCloser(nil), err
	case !info.Mode().IsRegular():
		return nil, nil, errors.New("it is no folder and no zip")
	case !strings.EqualFold(filepath.Ext(root), ".zip"):
		return []entry{{path: filepath.Base(root), open: func() (io.ReadCloser, error) { return os.Open(root) }}}, io.NopCloser(nil), nil
	}
	archive, err := zip.OpenReader(root)
	if archive == nil {
		return nil, nil, fmt.Errorf("the zip is damaged or cut short: %w", host.Cause(err))
	}
	if len(archive.File) > mostEntries {
		return nil, nil, errors.Join(fmt.Errorf("it holds more than %d files", mostEntries), archive.Close())
	}
	return listZip(&archive.Reader), archive, nil
}

func listFolder(root string) (entries []entry, err error) {
	root += string(filepath.Separator) // This follows a link to the folder itself.
	err = filepath.WalkDir(root, func(full string, d fs.DirEntry, err error) error {
		relative, _ := filepath.Rel(root, full) // It is beneath the root.
		e := entry{path: filepath.ToSlash(relative)}
		switch {
		case relative == ".":
			return host.Cause(err)
		case len(entries) == mostEntries:
			return fmt.Errorf("it holds more than %d files", mostEntries)
		case IsClutter(e.path) && d.IsDir():
			return fs.SkipDir
		case IsClutter(e.path):
			return nil
		case d.IsDir():
		case d.Type().IsRegular():
			e.open = func() (io.ReadCloser, error) { return os.Open(full) }
		default:
			e.open = func() (io.ReadCloser, error) { return nil, errLink }
		}
		entries = append(entries, e)
		return nil
	})
	return entries, err
}

func listZip(archive *zip.Reader) (entries []entry) {
	for _, f := range archive.File {
		name := strings.ReplaceAll(strings.ToValidUTF8(f.Name, "?"), `\`, "/")
		e := entry{path: path.Clean("/" + name)[1:], open: f.Open}
		const encrypted = 1
		switch {
		case e.path == "" || IsClutter(e.path):
			continue
		case strings.HasSuffix(name, "/"):
			e.open = nil
		case f.Mode()&fs.ModeSymlink != 0:
			e.open = func() (io.ReadCloser, error) { return nil, errLink }
		case f.Flags&encrypted != 0:
			e.open = func() (io.ReadCloser, error) { return nil, errors.New("is locked with a password") }
		}
		entries = append(entries, e)
	}
	return entries
}

// A File is one file of a student's.
type File struct {
	// Path has slashes. A zip is a folder in it.
	Path string
	Data []byte
	// Problem, unless it is empty, follows the path in a sentence that says why this is no program.
	Problem string
}

// A reader reads one student's files within the limits.
type reader struct {
	files         []File
	opened, bytes int
}

func (r *reader) refuse(name, format string, number int) {
	r.files = append(r.files, File{Path: name, Problem: fmt.Sprintf(format, number)})
}

func (r *reader) readAll(entries []entry, folder string, depth int) {
	// Shallow files come first, so that a large folder of something else does not use up the limits.
	entries = slices.Clone(entries)
	slices.SortStableFunc(entries, func(a, b entry) int { return strings.Count(a.path, "/") - strings.Count(b.path, "/") })
	for _, e := range entries {
		name := path.Join(folder, e.path)
		switch {
		case e.open == nil:
		case r.opened >= mostFiles:
			r.refuse(name, "is past the limit of %d files", mostFiles)
			return
		case r.bytes > mostBytes:
			r.refuse(name, "is past the limit of %d MiB for a hand-in", mostBytes>>20)
			return
		default:
			r.read(e, name, depth)
		}
	}
}

func (r *reader) read(e entry, name string, depth int) {
	r.opened++
	if problem := problemOfName(name); problem != "" {
		r.files = append(r.files, File{Path: name, Problem: problem})
		return
	}
	data, err := e.contents()
	r.bytes += len(data)
	switch {
	case errors.Is(err, errLink):
		r.files = append(r.files, File{Path: name, Problem: err.Error()})
	case err != nil:
		r.files = append(r.files, File{Path: name, Problem: "cannot be read: " + host.Cause(err).Error()})
	case len(data) > largestFile:
		r.refuse(name, "is larger than the limit of %d MiB", largestFile>>20)
	case !bytes.HasPrefix(data, []byte("PK\x03\x04")) && !strings.EqualFold(path.Ext(name), ".zip"):
		r.files = append(r.files, File{Path: name, Data: data, Problem: problemOfContents(data)})
	case depth == deepestZip:
		r.refuse(name, "is a zip inside %d others", deepestZip)
	default:
		r.unzip(name, data, depth)
	}
}

func (r *reader) unzip(name string, data []byte, depth int) {
	archive, _ := zip.NewReader(bytes.NewReader(data), int64(len(data))) // A path that leaves the zip is no error here.
	switch {
	case archive == nil:
		r.files = append(r.files, File{Path: name, Problem: "is a zip that is damaged or cut short"})
	case slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "word/document.xml" || f.Name == "mimetype" }):
		r.files = append(r.files, File{Path: name, Problem: isDocument})
	default:
		r.readAll(listZip(archive), name, depth+1)
	}
}

// contents returns up to one byte more than the largest file.
func (e entry) contents() (data []byte, err error) {
	file, err := e.open()
	if err != nil {
		return nil, err
	}
	data, err = io.ReadAll(io.LimitReader(file, largestFile+1))
	return data, errors.Join(err, file.Close())
}
