// Package scratch makes temporary folders, and removes those that a killed vm2go has left.
package scratch

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/vm2go/vm2go/runtime/host"
)

// claimName is a file that marks a folder as ours. Its maker holds it for as long as it lives.
const claimName = ".vm2go-claim"

var sweeping sync.Once

// New makes a folder with a kind in its name. Its path is absolute.
func New(kind string) (dir string, remove func() error, err error) {
	temporary, err := filepath.Abs(os.TempDir())
	if err != nil {
		return "", nil, err
	}
	sweeping.Do(func() { sweep(temporary) })
	if dir, err = os.MkdirTemp(temporary, "vm2go-"+kind+"-"); err != nil {
		return "", nil, Trouble(err)
	}
	claim, err := os.Create(filepath.Join(dir, claimName))
	if err == nil {
		// The claim only counts once it is not empty, so nobody sweeps before it is held.
		hold(claim)
		_, err = claim.WriteString("\n")
	}
	remove = func() error {
		_ = claim.Close() // Its contents do not matter.
		return removeAll(dir)
	}
	if err != nil {
		return "", nil, errors.Join(Trouble(err), remove())
	}
	return dir, remove, nil
}

// Trouble words a failure to write in the temporary folder.
func Trouble(err error) error {
	return fmt.Errorf("cannot write in the temporary folder %s (%s names another): %w", os.TempDir(), variable, host.Cause(err))
}

func sweep(temporary string) {
	entries, _ := os.ReadDir(temporary) // What cannot be swept stays.
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), "vm2go-") {
			continue
		}
		claim := filepath.Join(temporary, entry.Name(), claimName)
		if info, err := os.Lstat(claim); err == nil && info.Mode().IsRegular() && info.Size() > 0 && isAbandoned(claim) {
			_ = os.RemoveAll(filepath.Dir(claim))
		}
	}
}

// removeAll tries a few times, since a process that has just been killed may still add a file, or hold one.
func removeAll(dir string) (err error) {
	const tries, pause = 50, 20 * time.Millisecond
	for range tries {
		if err = os.RemoveAll(dir); err == nil {
			break
		}
		time.Sleep(pause)
	}
	return err
}
