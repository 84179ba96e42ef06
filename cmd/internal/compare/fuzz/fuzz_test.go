package fuzz

import (
	"flag"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/vm2go/vm2go/backend/toolchain"
	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/cmd/internal/testenv"
	"github.com/vm2go/vm2go/frontend"
	"golang.org/x/tools/txtar"
	"pgregory.net/rapid"
)

var emulated = flag.Int("emulated", 24, "how many programs to check on each emulated target")

func TestMain(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil || flag.Set("rapid.checks", map[bool]string{false: "1", true: "2"}[testenv.Full()]) != nil {
		panic("rapid has no such flags")
	}
	os.Exit(m.Run())
}

const plantSeed, plantCount = 1, 300

func TestPlantedMiscompilationsAreFound(t *testing.T) {
	for _, p := range plants {
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			findPlant(t, &Fuzzer{Machines: []string{p.machine}, Fast: true, tamper: p.tamper})
		})
	}
}

func TestFaultsPlantedInTheBackEndAreFound(t *testing.T) {
	testenv.NeedFull(t, "only real builds run the back end")
	for _, p := range goPlants {
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			findPlant(t, &Fuzzer{Machines: []string{p.machine}, tamperGo: p.tamper})
		})
	}
}

func findPlant(t *testing.T, f *Fuzzer) {
	// Small batches let most plants be found after one short build.
	const step = 20
	seed := uint64(plantSeed)
	for made := 0; made < plantCount; made += step {
		var batch []subject
		for range step {
			batch, seed = append(batch, subject{all.Named(f.Machines[0]).Generator().New(seed), seed}), nextSeed(seed)
		}
		results, err := f.checkBatch(t.Context(), batch)
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range results {
			if r.invalid != nil {
				t.Fatalf("a generated program does not assemble: %v", r.invalid)
			}
			if strings.Contains(r.problem, "internal error") || strings.Contains(r.problem, "not valid") {
				t.Fatalf("the plant breaks the translation itself: %s", r.problem)
			}
			if r.problem != "" {
				t.Logf("within %d programs: %s", made+step, r.problem)
				return
			}
		}
	}
	t.Errorf("not found in %d programs", plantCount)
}

func TestPlainTranslationsAgree(t *testing.T) {
	mustAgree(t, &Fuzzer{Machines: frontend.Machines(), Seed: 3, Count: 40, Plain: true})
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
		{toolchain.Target{OS: "wasip1", Arch: "wasm"}, []string{"node", "../../../../testdata/shipping/wasi.mjs"}},
		{toolchain.Target{OS: "linux", Arch: "arm64"}, []string{"qemu-aarch64"}},
		{toolchain.Target{OS: "linux", Arch: "arm"}, []string{"qemu-arm"}},
	} {
		t.Run(e.target.Arch, func(t *testing.T) {
			testenv.NeedFull(t, "this compiles the standard library")
			if _, err := exec.LookPath(e.command[0]); err != nil {
				t.Fatalf("the full tests need %s", e.command[0])
			}
			t.Parallel()
			mustAgree(t, &Fuzzer{Machines: frontend.Machines(), Seed: 1, Count: *emulated, emulator: e})
		})
	}
}

func TestASeedGivesOneProgram(t *testing.T) {
	for _, machine := range frontend.Machines() {
		if first := all.Named(machine).Generator().New(7); !reflect.DeepEqual(first, all.Named(machine).Generator().New(7)) || first.Source == all.Named(machine).Generator().New(8).Source {
			t.Errorf("%s: a seed does not decide the program", machine)
		}
	}
}

func TestAFindingIsShrunkAndSaved(t *testing.T) {
	testenv.NeedFull(t, "each round of shrinking is a build")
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
