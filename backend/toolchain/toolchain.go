// Package toolchain builds generated modules with the go command, and caches the executables.
package toolchain

import (
	"context"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"

	"github.com/vm2go/vm2go/backend"
	"github.com/vm2go/vm2go/backend/internal/wasm"
)

// ErrUnusable is wrapped by the errors for a Go that is missing or too old.
var ErrUnusable = errors.New("install Go " + backend.GoVersion + " or newer from https://go.dev/dl/")

// ErrRejected is wrapped by the error for generated code that does not compile.
var ErrRejected = errors.New("internal error: Go rejects the generated code")

// A Target is a system to build for.
type Target struct{ OS, Arch string }

// Native is the system that this process runs on.
var Native = Target{runtime.GOOS, runtime.GOARCH}

var targetPattern = regexp.MustCompile(`^([a-z0-9]+)/([a-z0-9]+)$`)

// ParseTarget parses OS/ARCH.
func ParseTarget(text string) (Target, error) {
	match := targetPattern.FindStringSubmatch(text)
	if match == nil {
		return Target{}, fmt.Errorf("the target %q is not OS/ARCH, such as linux/arm64", text)
	}
	return Target{match[1], match[2]}, nil
}

func (t Target) String() string { return t.OS + "/" + t.Arch }

// Suffix returns the usual ending of an executable's name.
func (t Target) Suffix() string {
	switch {
	case t.OS == "windows":
		return ".exe"
	case t.isWasm():
		return ".wasm"
	}
	return ""
}

// Preemptive reports whether a goroutine can interrupt a loop there. If not, the guest must poll.
func (t Target) Preemptive() bool { return !t.isWasm() }

func (t Target) isWasm() bool { return t.Arch == "wasm" }

// Find returns an error if there is no go command.
func Find() error {
	if _, err := exec.LookPath("go"); err != nil {
		return fmt.Errorf("there is no go command on the PATH; %w", ErrUnusable)
	}
	return nil
}

// Build returns a module's executable: static, stripped, and with no trace of where or when it was built.
func Build(ctx context.Context, module backend.Files, target Target) (executable []byte, err error) {
	if err := Find(); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "vm2go-build-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	// Go ignores a go.mod that is directly in the temporary folder, so the module gets a folder of its own.
	source, output := filepath.Join(dir, "source"), filepath.Join(dir, "executable")
	if err := module.WriteNew(source); err != nil {
		return nil, err
	}

	strip := "-s -w"
	if target.isWasm() {
		strip = "-w" // Shrinking reads the functions' names, and then removes them.
	}
	// With -trimpath, Go's cache serves the runtime's packages whatever folder they are in.
	build := goCommand(ctx, "build", "-trimpath", "-buildvcs=false", "-ldflags=-buildid= "+strip,
		"-gcflags="+backend.ModulePath+"/...=-dwarf=false", "-o", output, ".")
	build.Dir = source
	build.Env = append(build.Env, "GOOS="+target.OS, "GOARCH="+target.Arch, "GOTMPDIR="+dir)
	log, err := build.CombinedOutput()
	if err == nil {
		executable, err = os.ReadFile(output)
	}
	if err != nil {
		return nil, explain(ctx, target, err, string(log))
	}
	if target.isWasm() {
		return wasm.Shrink(executable, isGuestCode)
	}
	return executable, nil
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

// goCommand shuts out the settings that would need a network or change the result.
func goCommand(ctx context.Context, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, "go", args...)
	command.Env = append(os.Environ(),
		"CGO_ENABLED=0", "GOFLAGS=-mod=mod", "GOWORK=off", "GO111MODULE=on", "GOTOOLCHAIN=local", "GOPROXY=off")
	return command
}

var versionPattern = regexp.MustCompile(`go1(\.\d+)+`)

// explain asks for Go's version only after a failure, which saves every good build a process.
func explain(ctx context.Context, target Target, failure error, log string) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	output, _ := goCommand(ctx, "version").Output() // Without a version, the build's own log must do.
	if found := versionPattern.FindString(string(output)); found != "" && version.Compare(found, "go"+backend.GoVersion) < 0 {
		return fmt.Errorf("the go command on the PATH is %s, which is too old; %w", found, ErrUnusable)
	}
	if strings.Contains(log, "unsupported GOOS/GOARCH") {
		return fmt.Errorf("there is no target %s; \"go tool dist list\" shows them all", target)
	}
	if strings.HasPrefix(log, "# "+backend.ModulePath) && !strings.Contains(log, "no space left") {
		return fmt.Errorf("%w:\n%.2000s", ErrRejected, strings.TrimSpace(log))
	}
	return fmt.Errorf("go build failed (%w):\n%.2000s", failure, strings.TrimSpace(log))
}
