package web

import (
	"errors"
	"io"
	"io/fs"

	"github.com/vm2go/vm2go/runtime/host"
)

// A disk holds the files that the guest has written.
type disk struct {
	files map[string]*contents
	size  int64
	// onClose is called when a file that has changed is closed.
	onClose func()
}

type contents struct {
	data []byte
	// changed is set until the page has been sent the data.
	changed bool
}

// diskSize keeps a guest from taking all of a tab's memory.
const diskSize = 256 << 20

var errFull = errors.New("a page holds at most 256 MiB of files")

func (d *disk) open(name string, mode host.Mode) (host.Storage, error) {
	c := d.files[name]
	switch {
	case c == nil && mode == host.Read:
		return nil, fs.ErrNotExist
	case c == nil:
		c = &contents{changed: true}
		d.files[name] = c
	case mode == host.Write:
		d.size -= int64(len(c.data))
		*c = contents{changed: true}
	}
	return &file{contents: c, disk: d, appends: mode == host.Append}, nil
}

type file struct {
	*contents
	disk    *disk
	at      int64
	appends bool
}

func (f *file) Read(p []byte) (int, error) {
	if f.at >= int64(len(f.data)) {
		return 0, io.EOF
	}
	n := copy(p, f.data[f.at:])
	f.at += int64(n)
	return n, nil
}

func (f *file) Write(p []byte) (int, error) {
	if f.appends {
		f.at = int64(len(f.data))
	}
	growth := max(min(f.at, diskSize+1)+int64(len(p)-len(f.data)), 0)
	if f.disk.size+growth > diskSize {
		return 0, errFull
	}
	f.disk.size += growth
	f.data = append(f.data, make([]byte, growth)...)
	f.at += int64(copy(f.data[f.at:], p))
	f.changed = true
	return len(p), nil
}

// Seek only counts from the start, as the host does.
func (f *file) Seek(offset int64, _ int) (int64, error) {
	f.at = offset
	return offset, nil
}

func (f *file) Close() error {
	if f.changed {
		f.disk.onClose()
	}
	return nil
}
