package driver

import (
	"fmt"
	"go/token"
	"os"
	"path"
	"path/filepath"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/frontend/guest"
)

// Package translates the guest to a package for a folder inside a Go module.
func (g *Guest) Package(name, dir string) (backend.Files, error) {
	if !token.IsIdentifier(name) || name == "main" || name == "_" {
		return nil, fmt.Errorf("--package %q: want a Go identifier other than main", name)
	}
	importPath, err := importPathOf(dir)
	if err != nil {
		return nil, fmt.Errorf("--package: %w", err)
	}
	unit, err := g.Translate(guest.LiftOptions{Poll: true, Callable: true})
	if err != nil {
		return nil, err
	}
	return g.generated(func() (backend.Files, error) { return backend.Package(unit, name, importPath) })
}

// Export lets Go code call some labels, besides those that the guest calls.
func (g *Guest) Export(labels []string) error {
	for _, label := range labels {
		addr, found := g.Image.Symbols.Address(label)
		if !found {
			return fmt.Errorf("--export %s: %s has no such label", label, g.Path)
		}
		g.Exports = append(g.Exports, addr)
	}
	return nil
}

// importPathOf finds the module that a folder is in, or would be in once it is made.
func importPathOf(dir string) (string, error) {
	root, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	for below := ""; ; below, root = path.Join(filepath.Base(root), below), filepath.Dir(root) {
		data, err := os.ReadFile(filepath.Join(root, "go.mod"))
		// The go.mod of a module emitted here earlier is about to go.
		if modulePath := modfile.ModulePath(data); err == nil && (modulePath != backend.ModulePath || below != "") {
			importPath := path.Join(modulePath, below)
			return importPath, module.CheckImportPath(importPath)
		}
		if filepath.Dir(root) == root {
			return "", fmt.Errorf("%s is not inside a Go module; make one with go mod init", dir)
		}
	}
}
