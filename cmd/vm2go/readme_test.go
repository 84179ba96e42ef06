package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/vm2go/vm2go/cmd/internal/testenv"
)

// TestREADME runs the commands of the README's sh blocks, in a copy of the
// checkout. The one that runs the tests would never end, and is left out.
func TestREADME(t *testing.T) {
	testenv.NeedFull(t, "this builds vm2go again")
	t.Parallel()
	root := repository(t)
	readme, err := os.ReadFile(filepath.Join(root, "README.md"))
	if err != nil {
		t.Fatal(err)
	}
	script := "[!unix] skip\nenv GOBIN=$WORK/bin\nenv PATH=$WORK/bin:$PATH\nenv GOPROXY=off\nenv GOFLAGS=-trimpath\ncd checkout\n"
	for _, block := range strings.Split(string(readme), "```sh\n")[1:] {
		commands, _, _ := strings.Cut(block, "```")
		for command := range strings.Lines(commands) {
			if !strings.HasPrefix(command, "go test") {
				script += "exec sh -c '" + strings.ReplaceAll(strings.TrimSpace(command), "'", "''") + "'\n"
			}
		}
	}
	if strings.Count(script, "exec ") < 5 {
		t.Fatalf("too few commands in:\n%s", script)
	}

	params := scriptParams(t)
	params.Files = []string{filepath.Join(t.TempDir(), "readme.txtar")}
	if err := os.WriteFile(params.Files[0], []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	setup := params.Setup
	params.Setup = func(env *testscript.Env) error {
		for _, name := range []string{"backend", "cmd", "frontend", "internal", "interp", "ir", "runtime", "testdata/examples"} {
			if err := os.CopyFS(filepath.Join(env.WorkDir, "checkout", name), os.DirFS(filepath.Join(root, name))); err != nil {
				return err
			}
		}
		for _, name := range []string{"go.mod", "go.sum"} {
			data, err := os.ReadFile(filepath.Join(root, name))
			if err == nil {
				err = os.WriteFile(filepath.Join(env.WorkDir, "checkout", name), data, 0o666)
			}
			if err != nil {
				return err
			}
		}
		return setup(env)
	}
	testscript.Run(t, params)
}
