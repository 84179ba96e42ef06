package fuzz

import (
	"flag"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
	"pgregory.net/rapid"

	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/generate"
	"github.com/vm2go/vm2go/frontend"
)

var emulated = flag.Int("emulated", 40, "how many programs to check on each emulated target")

func TestMain(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil || flag.Set("rapid.checks", "4") != nil {
		panic("rapid has no such flags")
	}
	os.Exit(m.Run())
}

const plantSeed, plantCount = 1, 200

func TestPlantedMiscompilationsAreFound(t *testing.T) {
	for _, p := range plants {
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			f := &Fuzzer{Machines: []string{p.machine}, tamper: p.tamper}
			// Small batches let most plants be found after one short build.
			const step = 20
			seed := uint64(plantSeed)
			for made := 0; made < plantCount; made += step {
				var batch []subject
				for range step {
					batch, seed = append(batch, subject{generate.New(p.machine, seed), seed}), nextSeed(seed)
				}
				results, err := f.checkBatch(t.Context(), batch)
				if err != nil {
					t.Fatal(err)
				}
				for _, r := range results {
					if strings.Contains(r.problem, "internal error") {
						t.Fatalf("the plant breaks the translation itself: %s", r.problem)
					}
					if r.problem != "" {
						t.Logf("within %d programs: %s", made+step, r.problem)
						return
					}
				}
			}
			t.Errorf("not found in %d programs", plantCount)
		})
	}
}

func TestEnginesAgree(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		f := &Fuzzer{Machines: frontend.Machines(), Seed: rapid.Uint64().Draw(r, "seed"), Count: 50}
		summary, err := f.Run(t.Context())
		if err != nil || summary.Programs != f.Count {
			r.Fatalf("%v after %s", err, summary)
		}
		for _, finding := range summary.Findings {
			r.Fatalf("%s", finding.fixture())
		}
	})
}

func TestOtherTargetsAgree(t *testing.T) {
	for _, e := range []emulator{
		{toolchain.Target{OS: "wasip1", Arch: "wasm"}, []string{"node", "../../../testdata/shipping/wasi.mjs"}},
		{toolchain.Target{OS: "linux", Arch: "arm64"}, []string{"qemu-aarch64"}},
		{toolchain.Target{OS: "linux", Arch: "arm"}, []string{"qemu-arm"}},
	} {
		t.Run(e.target.Arch, func(t *testing.T) {
			if _, err := exec.LookPath(e.command[0]); err != nil || testing.Short() {
				t.Skipf("needs %s, and compiles the standard library", e.command[0])
			}
			t.Parallel()
			f := &Fuzzer{Machines: frontend.Machines(), Seed: 1, Count: *emulated, emulator: e}
			summary, err := f.Run(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			for _, finding := range summary.Findings {
				t.Errorf("%s", finding.fixture())
			}
			if summary.Programs != f.Count {
				t.Errorf("ended early: %s", summary)
			}
		})
	}
}

func TestASeedGivesOneProgram(t *testing.T) {
	for _, machine := range frontend.Machines() {
		if first := generate.New(machine, 7); !reflect.DeepEqual(first, generate.New(machine, 7)) || first.Source == generate.New(machine, 8).Source {
			t.Errorf("%s: a seed does not decide the program", machine)
		}
	}
}

func TestAFindingIsShrunkAndSaved(t *testing.T) {
	t.Parallel()
	f := &Fuzzer{Machines: []string{"blackbox1"}, Seed: 1, Count: 10, tamper: plants[6].tamper}
	summary, err := f.Run(t.Context())
	if err != nil || summary.Findings == nil {
		t.Fatalf("%v after %s", err, summary)
	}
	small, err := f.Shrink(t.Context(), summary.Findings[0])
	if err != nil {
		t.Fatal(err)
	}
	if lines := strings.Count(small.Source, "\n"); lines > 8 || !strings.Contains(small.Source, "CMP") {
		t.Errorf("shrunk to %d lines:\n%s", lines, small.Source)
	}
	path, err := small.Save(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	fixture, err := txtar.ParseFile(path)
	if err != nil || !strings.Contains(string(fixture.Comment), "--seed ") || string(fixture.Files[0].Data) != small.Source {
		t.Errorf("%v in\n%s", err, txtar.Format(fixture))
	}
}
