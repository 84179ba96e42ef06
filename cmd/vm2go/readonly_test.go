//go:build linux

package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/vm2go/vm2go/backend/toolchain"
)

func TestAReadOnlyCacheStillServes(t *testing.T) {
	t.Parallel()
	dir, err := os.MkdirTemp("", "vm2go-test-") // Unlike t.TempDir, another user can be let in.
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(err)
	setModes := func(mode fs.FileMode) {
		must(filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error { return os.Chmod(path, mode) }))
	}
	t.Cleanup(func() {
		setModes(0o755)
		must(os.RemoveAll(dir))
	})
	self, err := os.ReadFile("/proc/self/exe")
	must(err)
	vm2go := filepath.Join(dir, "vm2go")
	must(toolchain.WriteExecutable(vm2go, self))
	must(os.WriteFile(filepath.Join(dir, "a.bbx"), []byte("PRINT 'a'"), 0o666))

	var user *syscall.Credential
	run := func(args ...string) string {
		command := exec.Command(vm2go, append([]string{"run"}, args...)...)
		command.Dir, command.Env = dir, append(os.Environ(), "VM2GO_CACHE="+dir)
		command.SysProcAttr = &syscall.SysProcAttr{Credential: user}
		output, err := command.CombinedOutput()
		must(err)
		return string(output)
	}
	run("a.bbx")
	setModes(0o555)
	if os.Geteuid() == 0 { // No mode keeps root from writing.
		user = &syscall.Credential{Uid: 65534, Gid: 65534}
	}
	if got := run("a.bbx"); got != "a" {
		t.Errorf("a cached program gave %q", got)
	}
	if got := run("--original", "a.bbx"); !strings.HasPrefix(got, "vm2go: note: interpreting") || !strings.HasSuffix(got, "\na") {
		t.Errorf("a new program gave %q", got)
	}
}
