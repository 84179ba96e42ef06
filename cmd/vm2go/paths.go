package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/cmd/internal/classroom/handin"
	"github.com/vm2go/vm2go/frontend"
)

var errNoProgram = errors.New("holds no program")

// programsIn replaces each folder with the sources and binaries beneath it, but not those in folders with one of the suffixes.
func programsIn(paths []string, passOver func(path string), skipped ...string) (programs []string, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			programs = append(programs, path)
			continue
		}
		before := len(programs)
		err := fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.IsDir() && name != "." && (handin.IsClutter(name) || slices.Contains(skipped, filepath.Ext(name))):
				return fs.SkipDir
			case entry.IsDir() || strings.HasPrefix(entry.Name(), "._"): // macOS keeps a file's attributes under such a name.
			case frontend.HasExtension(name):
				programs = append(programs, filepath.Join(path, name))
			case !handin.IsClutter(name):
				passOver(filepath.Join(path, name))
			}
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if len(programs) == before {
			return nil, fmt.Errorf("%s %w (%s)", path, errNoProgram, strings.Join(frontend.Extensions(), ", "))
		}
	}
	return slices.Compact(programs), nil
}

// expandWildcards does what the shells of Windows leave to each program. A pattern that finds nothing stays, to be reported.
func expandWildcards(paths []string) (expanded []string) {
	if runtime.GOOS != "windows" {
		return paths
	}
	for _, path := range paths {
		matches, _ := filepath.Glob(strings.ReplaceAll(path, "[", "[[]")) // Only * and ? are wild there, so no pattern is bad.
		matches = slices.DeleteFunc(matches, func(match string) bool { return strings.HasPrefix(filepath.Base(match), "._") })
		if len(matches) == 0 || !strings.ContainsAny(path, "*?") {
			matches = []string{path}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}
