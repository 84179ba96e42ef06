package main

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/frontend"
)

// everyTool runs on a program that the machine's own probes make, so a new machine needs no fixture.
const everyTool = `exec vm2go fuzz --machine $M --seed 1 --count 1 --save suite
exec sh -c 'set -- suite/*.out; cp $1 want; for f in ${1%.out}.*; do grep -q "vm2go" $f && cp $f source.${f##*.}; done; exec vm2go asm --machine $M source.* -o program'
exec vm2go test --machine $M suite
exec vm2go run --machine $M --interp --state state.json program
cmp stdout want
grep '"registers"' state.json
exec vm2go run --machine $M --sanitize program
cmp stdout want
exec vm2go trace --machine $M --json -o trace.json program
grep '"step":2,' trace.json
stdin commands
exec vm2go debug --machine $M program
stdout 'back 1 step|=> '
stdout 'ended with status 0'
! stdout 'error:'
exec vm2go disasm --machine $M program
cp stdout again
exec vm2go run --machine $M --interp again
cmp stdout want
exec vm2go ir --machine $M program
exec vm2go check --machine $M program
exec vm2go check --machine $M --plain program
exec vm2go check --machine $M --lean program
exec vm2go check --machine $M --against 'vm2go run --interp --machine '$M' {}' program
exec vm2go fuzz --machine $M --fast --seed 1 --count 5
exec vm2go emit --machine $M program -o module
[full] exec vm2go bench --machine $M --count 1 program
[full] exec vm2go build --machine $M program --target web -o page.html
-- commands --
step 2
back
info registers
backtrace
list
continue
`

func TestEveryToolOnEveryMachine(t *testing.T) {
	t.Parallel()
	params := scriptParams(t)
	params.Dir = t.TempDir()
	for _, name := range frontend.Machines() {
		if all.Named(name) == nil {
			t.Fatal(name, "has a front end and no descriptor")
		}
		script := fmt.Sprintf("[!unix] skip\nenv M=%s\n%s", name, everyTool)
		if err := os.WriteFile(filepath.Join(params.Dir, name+".txtar"), []byte(script), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	testscript.Run(t, params)
}
