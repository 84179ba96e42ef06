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
	if err := replace(path, data, perm); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, host.Cause(err))
	}
	return nil
}

func replace(path string, data []byte, perm fs.FileMode) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, perm)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".vm2go-%x", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(temporary))
	}
	return nil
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
