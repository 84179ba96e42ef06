package debug

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/cmd/internal/run/driver"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/runtime/host"
)

func start(t *testing.T, g *driver.Guest, out *bytes.Buffer) *run {
	r, err := newRun(g, host.Options{Stdin: strings.NewReader("12 abc\n34\nmore text\n"), Stdout: out, Stderr: out, Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Core.Close() })
	return r
}

func (r *run) runTo(step uint64) string {
	for r.Steps < step && !r.Core.Ended() {
		r.step()
	}
	r.Core.Flush()
	state := fmt.Sprint(r.Steps, r.Backtrace(9), string(r.guest.State().Encode()))
	if r.Core.Ended() {
		state += fmt.Sprint(r.end())
	}
	return state
}

func TestGoingBackGivesTheEarlierState(t *testing.T) {
	for _, machine := range frontend.Machines() {
		for seed := range uint64(60) {
			p := all.Named(machine).Generator().New(seed)
			g, diagnostics := driver.Parse(p.Name, []byte(p.Source), p.Options)
			if g == nil {
				t.Fatal(diagnostics)
			}
			random := rand.New(rand.NewPCG(seed, 0))
			var got, want bytes.Buffer
			r, straight := start(t, g, &got), start(t, g, &want)
			r.history.interval = 1 + random.Uint64N(5) // Many checkpoints, so that they are thinned.
			last := r.runTo(3000)
			n := r.Steps
			k := 1 + random.Uint64N(n)
			r.goTo(n - k/2)
			if r.goTo(n - k); r.runTo(n-k) != straight.runTo(n-k) {
				t.Fatalf("%s, seed %d: %d steps and %d back differ from %d", machine, seed, n, k, n-k)
			}
			if r.runTo(n) != last || r.runTo(n+500) != straight.runTo(n+500) || got.String() != want.String() {
				t.Fatalf("%s, seed %d: going on after %d steps and %d back differs", machine, seed, n, k)
			}
		}
	}
}
