package host

import (
	"bufio"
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
	"sync"
)

// OldestGo is the first Go whose os.Root keeps a guest's files in their directory (golang/go#73555).
const OldestGo = "1.24.3"

// Mode says what a file is opened for.
type Mode uint8

// The modes, as C's "r", "w" and "a".
const (
	Read Mode = iota
	Write
	Append
)

var openFlags = [...]int{
	Read:   os.O_RDONLY,
	Write:  os.O_WRONLY | os.O_CREATE | os.O_TRUNC,
	Append: os.O_WRONLY | os.O_CREATE | os.O_APPEND,
}

var (
	errOutside = errors.New("it is outside the guest's directory (--dir)")
	// ErrFolder is the error of opening a folder.
	ErrFolder   = errors.New("it is a folder, not a regular file")
	errNotPlain = errors.New("it is not a regular file")
	errRunEnded = errors.New("the run has ended")
)

// fileSet tracks the open files, so that they are flushed however the run ends.
type fileSet struct {
	mu     sync.Mutex
	root   *os.Root
	open   []*File
	closed bool
}

// Storage holds an open file's bytes.
type Storage interface {
	io.ReadWriteSeeker
	io.Closer
}

// A File is an open, buffered guest file.
type File struct {
	Name string
	Mode Mode

	set    *fileSet
	seeker io.ReadSeeker
	real   Storage // nil for a fallback file
	reader *bufio.Reader
	// The guest appends to pending without a lock, as it does to its output.
	pending *[fileBuffer]byte
	used    int
}

// Open opens a file of the guest's directory.
func (h *Host) Open(name string, mode Mode) (*File, error) {
	clean := path.Clean(filepath.ToSlash(name))
	if !filepath.IsLocal(clean) {
		return nil, errOutside
	}
	if h.opts.BeforeOpen != nil {
		h.opts.BeforeOpen(clean)
	}
	h.files.mu.Lock()
	defer h.files.mu.Unlock()

	f := &File{Name: name, Mode: mode, set: &h.files}
	var err error
	if h.opts.Open != nil {
		f.real, err = h.opts.Open(clean, mode)
	} else {
		f.real, err = h.files.openReal(h.opts.Dir, clean, mode)
	}
	f.seeker = f.real
	if errors.Is(err, fs.ErrNotExist) && mode == Read && h.opts.Fallback != nil {
		if data, missing := h.opts.Fallback(clean); missing == nil {
			f.seeker, err = bytes.NewReader(data), nil
		}
	}
	if err != nil {
		return nil, Cause(err)
	}
	if mode == Read {
		f.reader = bufio.NewReader(f.seeker)
	} else {
		f.pending = new([fileBuffer]byte)
	}
	h.files.open = append(h.files.open, f)
	return f, nil
}

func (s *fileSet) openReal(dir, name string, mode Mode) (Storage, error) {
	switch {
	case s.closed:
		return nil, errRunEnded
	case dir == "" && mode == Read:
		return nil, fs.ErrNotExist
	case dir == "":
		return nil, errors.New("the guest was given no directory")
	case s.root == nil:
		root, err := os.OpenRoot(dir)
		if err != nil {
			return nil, err
		}
		s.root = root
	}
	// Opening a named pipe would block for ever.
	if info, err := s.root.Stat(name); err == nil && info.IsDir() {
		return nil, ErrFolder
	} else if err == nil && !info.Mode().IsRegular() {
		return nil, errNotPlain
	}
	file, err := openIn(s.root, name, mode)
	// Package os does not export the error for a link that leads outside.
	if err != nil && strings.Contains(Cause(err).Error(), "escapes from parent") {
		return nil, errOutside
	}
	if err != nil {
		return nil, err
	}
	return file, nil
}

// FlushFiles writes out what the guest has written to its files.
func (h *Host) FlushFiles() error { return h.files.flush() }

func (s *fileSet) flush() (errs error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range s.open {
		if err := f.flush(); err != nil {
			errs = errors.Join(errs, fmt.Errorf("cannot write %q: %w", f.Name, Cause(err)))
		}
	}
	return errs
}

func (s *fileSet) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	var errs []error
	for _, f := range s.open {
		if err := f.release(); err != nil {
			errs = append(errs, fmt.Errorf("cannot write %q: %w", f.Name, err))
		}
	}
	if s.root != nil {
		errs = append(errs, s.root.Close())
	}
	s.open, s.root, s.closed = nil, nil, true
	return errors.Join(errs...)
}

// Next reads one byte. The end of the file is no error.
func (f *File) Next() (b byte, found bool, err error) {
	if b, err = f.reader.ReadByte(); err == nil || errors.Is(err, io.EOF) {
		return b, err == nil, nil
	}
	return 0, false, Cause(err)
}

// Fill reads until p is full or the file ends, and returns the bytes read.
func (f *File) Fill(p []byte) (int, error) {
	n, err := io.ReadFull(f.reader, p)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return n, nil
	}
	return n, Cause(err)
}

// Put writes all of p.
func (f *File) Put(p []byte) error {
	for {
		n := copy(f.pending[f.used:], p)
		f.used += n
		p = p[n:]
		if len(p) == 0 {
			return nil
		}
		f.set.mu.Lock()
		err := f.flush()
		f.set.mu.Unlock()
		if err != nil {
			return Cause(err)
		}
	}
}

const fileBuffer = 32 << 10

// flush is for the guest's goroutine, with the lock held.
func (f *File) flush() error {
	if f.Mode == Read {
		return nil
	}
	err := f.writeOut()
	f.used = 0
	return err
}

func (f *File) writeOut() error {
	if f.used == 0 {
		return nil
	}
	_, err := f.real.Write(f.pending[:f.used])
	return err
}

// MoveTo sets the position, counted from the start. It may pass the end.
func (f *File) MoveTo(offset int64) error {
	f.set.mu.Lock()
	defer f.set.mu.Unlock()
	if f.Mode == Read {
		f.reader.Reset(f.seeker)
	} else if err := f.flush(); err != nil {
		return Cause(err)
	}
	_, err := f.seeker.Seek(offset, io.SeekStart)
	return Cause(err)
}

// Close flushes and closes the file.
func (f *File) Close() error {
	f.set.mu.Lock()
	defer f.set.mu.Unlock()
	f.set.open = slices.DeleteFunc(f.set.open, func(other *File) bool { return other == f })
	return f.release()
}

func (f *File) release() error {
	err := f.writeOut()
	if f.real != nil {
		if closeErr := f.real.Close(); err == nil {
			err = closeErr
		}
	}
	return Cause(err)
}
