package main

import (
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/gotooltest"
	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite the expected files in fixtures")

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"vm2go": main}) }

func repository(t *testing.T) string {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func scriptParams(t *testing.T) testscript.Params {
	root := repository(t)
	params := testscript.Params{
		Cmds: scriptCommands, UpdateScripts: *update, RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Setenv("EXAMPLES", filepath.Join(root, "testdata", "examples"))
			env.Setenv("VM2GO_CACHE", filepath.Join(env.WorkDir, ".cache"))
			return nil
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
