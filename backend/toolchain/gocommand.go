package toolchain

import (
	"cmp"
	"context"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vm2go/vm2go/backend"
)

// pinned shuts out the network, and asks for the oldest processor that Go supports by default.
// With these, the bytes of an executable depend only on its source, its target and Go's version.
var pinned = []string{
	"GOENV=off", "GOFLAGS=-mod=mod", "GOWORK=off", "GO111MODULE=on", "GOTOOLCHAIN=local", "GOPROXY=off", "CGO_ENABLED=0",
	"GOAMD64=v1", "GOARM64=v8.0", "GO386=sse2", "GOARM=7", "GOMIPS=hardfloat", "GOMIPS64=hardfloat", "GOPPC64=power8",
	"GORISCV64=rva20u64", "GOFIPS140=off",
}

var (
	goSetting = regexp.MustCompile(`(?i)^(GO[A-Z0-9]+|GO_EXTLINK_ENABLED|GO_LDSO|CGO_\w+)=`)
	// harmless lists the settings that say where Go is or how hard it works, and not what it makes.
	harmless = regexp.MustCompile(`(?i)^GO(ROOT|CACHE|CACHEPROG|GC|MEMLIMIT|MAXPROCS)=`)
)

// goCommand runs Go with none of the user's settings but the harmless ones, whether from the environment or go env -w.
func goCommand(ctx context.Context, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, "go", args...)
	// A later entry overrides an earlier one, and an empty one does not count for Go.
	for _, entry := range slices.Concat(savedSettings(), os.Environ()) {
		if !goSetting.MatchString(entry) || harmless.MatchString(entry) && !strings.HasSuffix(entry, "=") {
			command.Env = append(command.Env, entry)
		}
	}
	command.Env = append(command.Env, pinned...)
	return command
}

// savedSettings returns what go env -w has saved about Go's own cache.
func savedSettings() []string {
	config, _ := os.UserConfigDir()
	data, _ := os.ReadFile(cmp.Or(os.Getenv("GOENV"), filepath.Join(config, "go", "env"))) // Most people have no such file.
	return slices.DeleteFunc(strings.Split(string(data), "\n"), func(entry string) bool { return !strings.HasPrefix(entry, "GOCACHE") })
}

// Find returns an error if there is no go command.
func Find() error {
	if _, err := exec.LookPath("go"); err != nil {
		return fmt.Errorf("there is no go command on the PATH; %w", ErrUnusable)
	}
	return nil
}

// JavaScriptGlue returns the script that runs what this Go builds for js/wasm.
func JavaScriptGlue(ctx context.Context) ([]byte, error) {
	root, err := goCommand(ctx, "env", "GOROOT").Output()
	if err != nil {
		return nil, fmt.Errorf("go env GOROOT: %w", err)
	}
	glue, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(root)), "lib", "wasm", "wasm_exec.js"))
	if err != nil {
		return nil, fmt.Errorf("this Go lacks its support for pages (%w); %w", err, ErrUnusable)
	}
	return glue, nil
}

var versionPattern = regexp.MustCompile(`go1(\.\d+)+((rc|beta)\d+)?`)

// identify returns what the go command says that it is, or an error if it is missing or too old.
func identify(ctx context.Context) (string, error) {
	if err := Find(); err != nil {
		return "", err
	}
	output, _ := goCommand(ctx, "version").Output() // If Go is broken, a build will say how.
	found := versionPattern.FindString(string(output))
	if found != "" && version.Compare(found, "go"+backend.OldestGo) < 0 {
		return "", fmt.Errorf("the go command on the PATH is %s, which is too old; %w", found, ErrUnusable)
	}
	return string(output), nil
}
