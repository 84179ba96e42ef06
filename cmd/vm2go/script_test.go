package main

import (
	"flag"
	"fmt"
	"go/build"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/gotooltest"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/cmd/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the expected files in fixtures")

func TestMain(m *testing.M) {
	if signal.Ignored(syscall.SIGHUP) && strings.HasSuffix(os.Args[0], ".test") {
		// Under nohup, a fixture's guest would inherit that, and never end. A signal that is handled is not inherited.
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	}
	testscript.Main(m, map[string]func(){"vm2go": main, "broken": brokenMain, "wazero": wazeroMain})
}

func repository(t *testing.T) string {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func hasCompiler() bool {
	_, err := exec.LookPath("cc")
	return err == nil
}

func scriptParams(t *testing.T) testscript.Params {
	root := repository(t)
	moduleCache, err := exec.Command("go", "env", "GOMODCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	params := testscript.Params{
		Cmds: scriptCommands, UpdateScripts: *update, RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Setenv("EXAMPLES", filepath.Join(root, "testdata", "examples"))
			env.Setenv("VM2GO_CACHE", filepath.Join(env.WorkDir, ".cache"))
			env.Setenv(driver.StrictVariable, "1")
			env.Setenv("GOMODCACHE", strings.TrimSpace(string(moduleCache)))
			return nil
		},
		Condition: func(name string) (bool, error) {
			_, err := os.Stat(filepath.Join(root, ".git"))
			holds, known := map[string]bool{
				"checkout": err == nil,
				"cgo":      build.Default.CgoEnabled && hasCompiler(),
				"full":     testenv.Full(),
			}[name]
			if !known {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return holds, nil
		},
	}
	if err := gotooltest.Setup(&params); err != nil {
		t.Fatal(err)
	}
	return params
}

// TestScripts runs the fixtures in each folder of testdata, except the optimiser's, which have their own test.
func TestScripts(t *testing.T) {
	err := fs.WalkDir(os.DirFS("../../testdata"), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || name == "passes" {
			return err
		}
		dir := filepath.Join("../../testdata", name)
		fixtures, err := filepath.Glob(filepath.Join(dir, "*.txtar"))
		if fixtures != nil {
			t.Run(name, func(t *testing.T) {
				params := scriptParams(t)
				params.Dir = dir
				testscript.Run(t, params)
			})
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
