// Package toolchain builds generated modules with the go command, and caches the executables.
package toolchain

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/internal/wasm"
	"github.com/vm2go/vm2go/internal/children"
	"github.com/vm2go/vm2go/internal/scratch"
)

// ErrUnusable is wrapped by the errors for a Go that is missing or too old.
var ErrUnusable = errors.New("install Go " + backend.OldestGo + " or newer from https://go.dev/dl/")

// ErrRejected is wrapped by the error for generated code that does not compile.
var ErrRejected = errors.New("internal error: Go rejects the generated code")

// A Target is a system to build for.
type Target struct{ OS, Arch string }

// Native is the system that this process runs on.
var Native = Target{runtime.GOOS, runtime.GOARCH}

// Web stands for a page. Its executable is for js/wasm.
var Web = Target{"web", "wasm"}

var targetPattern = regexp.MustCompile(`^([a-z0-9]+)/([a-z0-9]+)$`)

// ParseTarget parses OS/ARCH, or web.
func ParseTarget(text string) (Target, error) {
	if text == Web.OS {
		return Web, nil
	}
	match := targetPattern.FindStringSubmatch(text)
	if match == nil {
		return Target{}, fmt.Errorf("the target %q is not OS/ARCH, such as linux/arm64, or web", text)
	}
	return Target{match[1], match[2]}, nil
}

func (t Target) String() string { return t.OS + "/" + t.Arch }

// Suffix returns the usual ending of an executable's name.
func (t Target) Suffix() string {
	switch {
	case t.OS == "windows":
		return ".exe"
	case t == Web:
		return ".html"
	case t.isWasm():
		return ".wasm"
	}
	return ""
}

// Preemptive reports whether a goroutine can interrupt a loop there. If not, the guest must poll.
func (t Target) Preemptive() bool { return !t.isWasm() }

func (t Target) isWasm() bool { return t.Arch == "wasm" }

// Build returns a module's executable: static, stripped, and with no trace of where or when it was built.
func Build(ctx context.Context, module backend.Files, target Target) (executable []byte, err error) {
	if err := Find(); err != nil {
		return nil, err
	}
	if target == Web {
		target.OS = "js"
	}
	dir, remove, err := scratch.New("build")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, remove()) }()
	// Go ignores a go.mod that is directly in the temporary folder, so the module gets a folder of its own.
	if err := module.WriteNew(filepath.Join(dir, "source")); err != nil {
		return nil, scratch.Trouble(errors.Unwrap(err))
	}
	executable, err = goBuild(ctx, dir, target)
	if errors.Is(err, errFailed) {
		// Go's own cache may be off, homeless, read-only or damaged. Without it a build is slow, but works.
		executable, err = goBuild(ctx, dir, target, "GOCACHE="+filepath.Join(dir, "cache"), "GOCACHEPROG=")
	}
	if err == nil && target.isWasm() {
		return wasm.Shrink(executable, isGuestCode)
	}
	return executable, err
}

func goBuild(ctx context.Context, dir string, target Target, env ...string) ([]byte, error) {
	output := filepath.Join(dir, "executable")
	strip := "-s -w"
	if target.isWasm() {
		strip = "-w" // Shrinking reads the functions' names, and then removes them.
	}
	// With -trimpath, Go's cache serves the runtime's packages whatever folder they are in.
	build := goCommand(ctx, "build", "-trimpath", "-buildvcs=false", "-ldflags=-buildid= "+strip,
		"-gcflags="+backend.ModulePath+"/...=-dwarf=false", "-o", output, ".")
	build.Dir = filepath.Join(dir, "source")
	build.Env = append(build.Env, "GOOS="+target.OS, "GOARCH="+target.Arch, "GOTMPDIR="+dir, "TMPDIR="+dir, "GOPATH="+filepath.Join(dir, "path"))
	build.Env = append(build.Env, env...)
	if log, err := children.CombinedOutput(build); err != nil {
		return nil, explain(ctx, target, err, string(log))
	}
	return os.ReadFile(output)
}

// isGuestCode reports whether a WebAssembly function is the translation or its runtime, and not
// Go's library. The linker writes an underscore for any sign in a name but the dot.
func isGuestCode(name string) bool {
	return strings.HasPrefix(name, "main.") || strings.HasPrefix(name, strings.ReplaceAll(backend.ModulePath, "-", "_"))
}

// WriteExecutable writes a file that this process is about to start. No other
// goroutine may fork meanwhile: its child would hold the file open for writing.
func WriteExecutable(path string, executable []byte) error {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	return os.WriteFile(path, executable, 0o777)
}

// errFailed is wrapped by the error for a build that failed for no reason that we know.
var errFailed = errors.New("go build failed")

// explain asks for Go's version only after a failure, which saves every good build a process.
func explain(ctx context.Context, target Target, failure error, log string) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if _, err := identify(ctx); err != nil {
		return err
	}
	if strings.Contains(log, "unsupported GOOS/GOARCH") {
		return fmt.Errorf("there is no target %s; \"go tool dist list\" shows them all", target)
	}
	if full := diskFull.FindStringSubmatch(log); full != nil && strings.Contains(full[0], "vm2go-build-") {
		return scratch.Trouble(errors.New(full[1]))
	}
	if strings.HasPrefix(log, "# "+backend.ModulePath) && !systemFailure.MatchString(log) {
		return fmt.Errorf("%w:\n%.2000s", ErrRejected, strings.TrimSpace(log))
	}
	return fmt.Errorf("%w (%w):\n%.2000s", errFailed, failure, strings.TrimSpace(log))
}

var diskFull = regexp.MustCompile(`.*(no space left on device|disk quota exceeded|not enough space on the disk)`)

var systemFailure = regexp.MustCompile(`no space left|out of memory|cannot allocate memory|failed to reserve|could not import|link: `)
