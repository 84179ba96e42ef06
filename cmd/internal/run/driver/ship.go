package driver

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

const checksumsFile = "SHA256SUMS"

func replaceableExecutable(path string) error {
	return process.Replaceable(path, "an executable or a page from vm2go", backend.IsExecutable)
}

func permissions(target toolchain.Target) fs.FileMode {
	if target == toolchain.Web {
		return 0o666
	}
	return 0o777
}

// Ship builds the guest's executable into a file.
func (g *Guest) Ship(ctx context.Context, path string, target toolchain.Target, opts backend.ModuleOptions) error {
	if err := replaceableExecutable(path); err != nil {
		return err
	}
	executable, err := g.Build(ctx, target, opts)
	if err != nil {
		return err
	}
	return process.WriteFile(path, executable, permissions(target))
}

// ShipAll builds an executable for each target into a folder, and lists their
// checksums there. It writes nothing until all have been built.
func (g *Guest) ShipAll(ctx context.Context, dir string, targets []toolchain.Target, opts backend.ModuleOptions) error {
	byName := map[string]toolchain.Target{}
	for _, target := range targets {
		system := "-" + target.OS + "-" + target.Arch
		if target == toolchain.Web {
			system = ""
		}
		byName[host.Printable(g.Stem())+system+target.Suffix()] = target
	}
	names := slices.Sorted(maps.Keys(byName))
	sums := map[string]string{}
	sumsPath := filepath.Join(dir, checksumsFile)
	err := process.Replaceable(sumsPath, "a list of checksums", func(old []byte) bool { return parseChecksums(old, sums) })
	for _, name := range names {
		err = errors.Join(err, replaceableExecutable(filepath.Join(dir, name)))
	}
	executables := make([][]byte, len(names))
	for i := 0; i < len(names) && err == nil; i++ {
		executables[i], err = g.Build(ctx, byName[names[i]], opts)
	}
	if err == nil {
		err = os.MkdirAll(dir, 0o777)
	}
	for i := 0; i < len(names) && err == nil; i++ {
		sums[names[i]] = fmt.Sprintf("%x", sha256.Sum256(executables[i]))
		err = process.WriteFile(filepath.Join(dir, names[i]), executables[i], permissions(byName[names[i]]))
	}
	if err != nil {
		return err
	}
	var list []byte
	for _, name := range slices.Sorted(maps.Keys(sums)) {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			list = fmt.Appendf(list, "%s  %s\n", sums[name], name)
		}
	}
	return process.WriteFile(sumsPath, list, 0o666)
}

var checksumLine = regexp.MustCompile(`^([0-9a-f]{64})  (.+)\n$`)

// parseChecksums reads an earlier list into sums, so that other programs in the folder keep their lines.
func parseChecksums(list []byte, sums map[string]string) bool {
	for line := range strings.Lines(string(list)) {
		match := checksumLine.FindStringSubmatch(line)
		if match == nil {
			return false
		}
		sums[match[2]] = match[1]
	}
	return true
}
