package fuzz

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/tools/txtar"

	"github.com/vm2go/vm2go/runtime/process"
)

const fixtureTitle = "# Found by vm2go fuzz"

// Save writes a finding into a folder as a testscript fixture, and returns its path.
func (f Finding) Save(dir string) (string, error) {
	path := filepath.Join(dir, fmt.Sprintf("fuzz-%s-%d.txtar", f.Options.Machine, f.seed))
	if err := process.Replaceable(path, "a fixture from vm2go fuzz", process.StartsWith(fixtureTitle)); err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	return path, process.WriteFile(path, f.fixture(), 0o666)
}

func (f Finding) fixture() []byte {
	problem, _, _ := strings.Cut(f.Problem, "\n")
	script := fmt.Sprintf("%s --machine %s --seed %d --count 1, and shrunk.\n# %s\n", fixtureTitle, f.Options.Machine, f.seed, problem)
	flags, file := " --machine "+f.Options.Machine, f.Name
	if f.Options.Original {
		flags += " --original"
	}
	if binary, _ := f.binary(); f.Damage != nil { // A finding always assembles.
		script += fmt.Sprintf("# The binary is the source's, with some bytes changed.\nwrite program '%s'\n",
			strings.ReplaceAll(strconv.QuoteToASCII(string(binary)), "'", "''"))
		file = binaryName
	} else if f.Stripped || f.Options.Packed {
		script += fmt.Sprintf("exec vm2go asm%s --packed=%t --strip=%t %s -o program\n", flags, f.Options.Packed, f.Stripped, file)
		file = binaryName
	}
	if f.plain {
		flags += " --plain"
	}
	if f.lean {
		flags += " --lean"
	}
	if f.lean && f.readable() {
		script += "# It was found in the form that emit writes.\n"
	}
	if f.Options.WordIO {
		flags += " --word-io"
	}
	if steps := cmp.Or(f.Options.MaxSteps, f.stoppedAt); steps != 0 {
		flags += fmt.Sprint(" --max-steps ", steps)
	}
	for _, arg := range f.Args {
		flags += " --input=" + arg
	}
	script += fmt.Sprintf("exec vm2go check%s --frames %d --max-memory %d --stdin stdin.txt %s\n", flags, frameLimit, memoryLimit, file)
	return txtar.Format(&txtar.Archive{Comment: []byte(script), Files: []txtar.File{
		{Name: f.Name, Data: []byte(f.Source)}, {Name: "stdin.txt", Data: []byte(f.Stdin)},
	}})
}
