package fuzz

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vm2go/vm2go/cmd/internal/machine/all"
	"github.com/vm2go/vm2go/cmd/internal/machine/generate"
	"github.com/vm2go/vm2go/cmd/internal/testenv"
	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/ir"
	"golang.org/x/tools/txtar"
)

func mustAgree(t *testing.T, f *Fuzzer) {
	t.Helper()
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
}

func TestEveryPassAgrees(t *testing.T) {
	count := 450
	if testenv.Full() {
		count = 1350
	}
	mustAgree(t, &Fuzzer{Machines: []string{"x366", "bof", "x366", "blackbox1", "x366", "bof", "blackbox2", "blackbox3", "blackbox4"}, Seed: 1, Count: count, Fast: true})
	mustAgree(t, &Fuzzer{Machines: frontend.Machines(), Seed: 2, Count: count / 4, Fast: true, Plain: true})
}

// TestTheProjectsProgramsEvaluate checks the claims made about every source that we have, which a real build cannot.
func TestTheProjectsProgramsEvaluate(t *testing.T) {
	var batch []subject
	add := func(path, name string, data []byte) {
		if slices.Contains([]string{".asm", ".bbx", ".c"}, filepath.Ext(name)) && !bytes.Contains(data, []byte(".include")) {
			batch = append(batch, subject{Program: generate.Program{Name: path + "/" + name, Source: string(data)}, seed: 1})
		}
	}
	for _, pattern := range []string{"optimiser/*", "passes/*", "running/*", "conformance/*/*", "examples/*/*", "bench/*/*.*"} {
		paths, _ := filepath.Glob("../../../../testdata/" + pattern) // The patterns are valid.
		for _, path := range paths {
			if strings.HasPrefix(filepath.Base(path), "reject-") {
				continue // Its source is meant not to assemble.
			}
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			add(filepath.Dir(path), filepath.Base(path), data)
			for _, file := range txtar.Parse(data).Files {
				add(path, file.Name, file.Data)
			}
		}
	}
	results, err := (&Fuzzer{Fast: true}).checkBatch(t.Context(), batch)
	if err != nil || len(results) < 150 {
		t.Fatalf("%v after %d programs", err, len(results))
	}
	for i, r := range results {
		if r.invalid != nil || r.problem != "" {
			t.Errorf("%s: %v %s", batch[i].Name, r.invalid, r.problem)
		}
	}
}

// These lies change no result in their programs, so only the evaluator's own checks can show them.
func TestFalseClaimsAreFound(t *testing.T) {
	const source = "cell: DW 0\nMOV BX, HP\nCALL f\nSYSCALL CLEAR_SCREEN\nHLT\nf: PUSH AX\nMOV [BX+0], AX\nPOP AX\nRET\n"
	pointerStore := func(change func(*ir.Value)) func(*ir.Value) {
		return func(v *ir.Value) {
			if v.Op == ir.Store && v.Class == ir.BelowFrame {
				change(v)
			}
		}
	}
	for want, damage := range map[string]func(*ir.Value){
		"is not of the class onstack": pointerStore(func(v *ir.Value) {
			v.Class, v.Args[0] = ir.OnStack, v.Block.Func.Const(ir.U16, 0x4000)
			v.Zone, v.Reach = nil, ir.AllMemory
		}),
		"is not of the class belowframe":  pointerStore(func(v *ir.Value) { v.Args[0], v.Reach = v.Block.Func.Const(ir.U16, 1020), ir.AllMemory }),
		"is not within its stated reach":  pointerStore(func(v *ir.Value) { v.Reach = ir.Span{Start: 1, End: 2} }),
		"is not in a region of the zone":  pointerStore(func(v *ir.Value) { v.Args[0] = v.Block.Func.Const(ir.U16, 0) }),
		"is not at a fixed place in the":  pointerStore(func(v *ir.Value) { v.Class = ir.Frame }),
		"could reach outside the machine": pointerStore(func(v *ir.Value) { v.Imm = 1 << 20 }),
		"not within the machine's memory": pointerStore(func(v *ir.Value) {
			v.Zone = &ir.Zone{Regions: []ir.Region{{Span: ir.Span{Start: 1000, End: 1025}}}}
		}),
		"code that is taken as unchanged": pointerStore(func(v *ir.Value) { v.Zone = v.Block.Func.Machine.Memory }),
		"its description leaves out": func(v *ir.Value) {
			if v.Op == ir.Host && v.Host.Name == "ClearScreen" {
				v.Host = &ir.HostFunc{Name: v.Host.Name}
			}
		},
	} {
		f := &Fuzzer{Fast: true, tamper: plant{optimised: true, damage: damage}.tamper}
		results, err := f.checkBatch(t.Context(), []subject{{generate.Program{Name: "a.asm", Source: source}, 1}})
		if err != nil || !strings.HasPrefix(results[0].problem, "after tamper, ") || !strings.Contains(results[0].problem, want) {
			t.Errorf("got %+q (%v), want %q", results[0].problem, err, want)
		}
	}
}

func TestAFastFindingIsShrunkAndConfirmed(t *testing.T) {
	f := &Fuzzer{Machines: []string{"blackbox1"}, Seed: 1, Count: 20, Fast: true, tamper: plants[6].tamper}
	summary, err := f.Run(t.Context())
	if err != nil || summary.Findings == nil {
		t.Fatalf("%v after %s", err, summary)
	}
	small, err := f.Shrink(t.Context(), summary.Findings[0])
	if lines := strings.Count(small.Source, "\n"); err != nil || lines > 6 {
		t.Errorf("%v, and shrunk to %d lines:\n%s", err, lines, small.Source)
	}
	if verdict, err := f.Confirm(t.Context(), small); err != nil || !strings.HasPrefix(verdict, "confirmed by a real build: ") {
		t.Errorf("got %q, %v", verdict, err)
	}
}

// fuzzOptimiser lets Go's fuzzer make the generator's choices, steered by its coverage of the passes.
func fuzzOptimiser(f *testing.F, machines ...string) {
	for seed := range uint64(8) {
		choices := make([]byte, 2000)
		_, _ = rand.NewChaCha8([32]byte{byte(seed)}).Read(choices) // It cannot fail.
		f.Add(uint8(seed), choices)
	}
	f.Fuzz(func(t *testing.T, variant uint8, choices []byte) {
		s := subject{all.Named(machines[int(variant)%len(machines)]).Generator().FromBytes(choices), uint64(variant)}
		var r result
		if err := (&Fuzzer{Fast: true}).prepare(s, &r); err != nil || r.invalid != nil || r.problem != "" {
			t.Fatalf("%v %v\n%s", err, r.invalid, Finding{subject: s, Problem: r.problem}.fixture())
		}
	})
}

func FuzzX366Optimiser(f *testing.F) { fuzzOptimiser(f, "x366") }

func FuzzBlackboxOptimiser(f *testing.F) { fuzzOptimiser(f, "blackbox1", "blackbox2", "blackbox3") }

func FuzzBOFOptimiser(f *testing.F) { fuzzOptimiser(f, "bof") }
