package process

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/vm2go/vm2go/runtime/host"
)

// WriteFile replaces a file in one step, so that a failure leaves the old one
// and no half-written new one. A device or a pipe is written in place.
func WriteFile(path string, data []byte, perm fs.FileMode) error {
	draft, err := NewDraft(path, perm)
	if err != nil {
		return err
	}
	_, _ = draft.Write(data) // Commit reports a failure.
	return draft.Commit()
}

// A Draft is [WriteFile] for contents that come bit by bit.
type Draft struct {
	// path is as the user gave it, and target what the file is renamed to, or "" if it is written in place.
	path, target string
	file         *os.File
	err          error
}

// NewDraft starts a file. It must be committed or discarded.
func NewDraft(path string, perm fs.FileMode) (*Draft, error) {
	d := &Draft{path: path}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		d.file, d.err = os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, perm)
		return d, d.failure()
	}
	var err error
	if d.target, err = filepath.EvalSymlinks(path); err != nil {
		d.target = path
	}
	temporary := filepath.Join(filepath.Dir(d.target), fmt.Sprintf(".vm2go-%x", rand.Uint64()))
	d.file, d.err = os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	return d, d.failure()
}

func (d *Draft) failure() error {
	if d.err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", d.path, host.Cause(d.err))
}

// Write adds to the file, unless an earlier write has failed.
func (d *Draft) Write(p []byte) (n int, err error) {
	if d.err == nil {
		n, d.err = d.file.Write(p)
	}
	return n, d.failure()
}

// Commit puts the file in its place, unless a write has failed.
func (d *Draft) Commit() error {
	if err := d.file.Close(); d.err == nil {
		d.err = err
	}
	if d.err == nil && d.target != "" {
		d.err = os.Rename(d.file.Name(), d.target)
	}
	if d.err != nil && d.target != "" {
		return errors.Join(d.failure(), os.Remove(d.file.Name()))
	}
	return d.failure()
}

// Discard leaves the old file as it was.
func (d *Draft) Discard() {
	d.err = fs.ErrClosed
	_ = d.Commit() // It fails, as it is meant to.
}

// Replaceable returns an error if writing path would destroy a file that is not
// an earlier output of the given kind, which ours recognises.
func Replaceable(path, kind string, ours func(old []byte) bool) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil // There is nothing to lose, and the write will report any problem.
	case info.IsDir():
		return fmt.Errorf("%s is a folder", path)
	case info.Size() == 0 || !info.Mode().IsRegular():
		return nil
	}
	const largest = 1 << 30
	if info.Size() <= largest {
		if old, err := os.ReadFile(path); err == nil && ours(old) {
			return nil
		}
	}
	return fmt.Errorf("%s exists and is not %s, so it is left alone: remove it, or choose another name", path, kind)
}

// StartsWith recognises the files that have one of the prefixes.
func StartsWith(prefixes ...string) func([]byte) bool {
	return func(data []byte) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) })
	}
}
