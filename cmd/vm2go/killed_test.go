//go:build linux

package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

func TestAKilledBuildLeavesNothing(t *testing.T) {
	t.Parallel()
	tools, temporary := t.TempDir(), t.TempDir()
	slowGo := "#!/bin/sh\n[ $1 = build ] || exit 0\nsleep 600 &\necho $! >" + tools + "/pid\nwait\n"
	if err := os.WriteFile(filepath.Join(tools, "go"), []byte(slowGo), 0o777); err != nil {
		t.Fatal(err)
	}
	build := func(path string) *exec.Cmd {
		command := exec.CommandContext(t.Context(), "vm2go", "build", repository(t)+"/testdata/examples/x366/hanoi.asm", "-o", tools+"/out")
		command.Env = append(os.Environ(), "PATH="+path, "TMPDIR="+temporary)
		return command
	}
	left := func() int {
		entries, _ := os.ReadDir(temporary) // It is there.
		return len(entries)
	}
	killed := build(tools + ":" + os.Getenv("PATH"))
	if err := killed.Start(); err != nil {
		t.Fatal(err)
	}
	var pid []byte
	eventually(t, "the build starts", func() bool {
		pid, _ = os.ReadFile(tools + "/pid") // It is not there at first.
		return len(pid) > 0
	})
	if err := build(os.Getenv("PATH")).Run(); err != nil || left() != 1 {
		t.Fatalf("beside a live build: %v, and %d folders", err, left())
	}
	if err := killed.Process.Kill(); err != nil || killed.Wait() == nil {
		t.Fatal("it was not killed:", err)
	}
	eventually(t, "the compiler ends", func() bool {
		status, err := os.ReadFile("/proc/" + strings.TrimSpace(string(pid)) + "/stat")
		return err != nil || strings.Contains(string(status), ") Z ")
	})
	if err := build(os.Getenv("PATH")).Run(); err != nil || left() != 0 {
		t.Errorf("after a killed build: %v, and %d folders", err, left())
	}
}

// VM2GO_TEST_WINDOWS names the folder that .ci/windows-setup has made, with vm2go.exe in it.
func TestAWindowsConsoleBesideThePage(t *testing.T) {
	dir := os.Getenv("VM2GO_TEST_WINDOWS")
	if dir == "" {
		t.Skip("there is no wine")
	}
	source := filepath.Join(t.TempDir(), "double.asm")
	if err := os.WriteFile(source, []byte("SYSCALL READ_INT\nADD AX, AX\nSYSCALL PRINT_INT\nHLT\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), dir+"/windows", dir+"/vm2go.exe", "run", "--interp", "--display", "browser", source)
	console, err := pty.StartWithSize(command, &pty.Winsize{Rows: 24, Cols: 200})
	if err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(time.Minute, func() { _ = command.Process.Kill() }).Stop()
	var shown []byte
	// Enter waits for wine's own echo, since until then the terminal would turn it into a line feed.
	for _, turn := range [][2]string{{"127.0.0.1", "4321"}, {"\x1b[?25l4", "\r"}, {"8642", ""}, {"Ctrl-C", "\x03"}} {
		for buffer := make([]byte, 4096); err == nil && !strings.Contains(string(shown), turn[0]); {
			var n int
			n, err = console.Read(buffer)
			shown = append(shown, buffer[:n]...)
		}
		if _, typeErr := console.WriteString(turn[1]); errors.Join(err, typeErr) != nil {
			t.Fatalf("no %s in %q", turn[0], shown)
		}
	}
	_ = errors.Join(command.Wait(), console.Close()) // Ctrl-C may give it any status.
}
