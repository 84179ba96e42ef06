package wasm

import (
	"bytes"
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func nothingIsHot(string) bool { return false }

func TestAGoProgramStillWorks(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles the standard library")
	}
	path := filepath.Join(t.TempDir(), "program.wasm")
	build := exec.Command("go", "build", "-trimpath", "-o", path, "testdata/program.go")
	build.Env = append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm")
	if log, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	linked, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	small, err := Shrink(linked, func(name string) bool { names = append(names, name); return false })
	if err != nil || !IsShrunk(small) || IsShrunk(linked) || len(small) > len(linked)*2/3 {
		t.Fatalf("%d bytes became %d: %v", len(linked), len(small), err)
	}
	if !slices.Contains(names, "main.descend") {
		t.Errorf("main.descend is not among the %d names", len(names))
	}

	engine := wazero.NewRuntime(t.Context())
	wasi_snapshot_preview1.MustInstantiate(t.Context(), engine)
	var out bytes.Buffer
	_, err = engine.InstantiateWithConfig(t.Context(), small, wazero.NewModuleConfig().WithStdout(&out).WithStderr(&out))
	const want = "sums [50005000 200010000 450015000]\nrecovered in main.explode: runtime error: index out of range [3] with length 0\n1.414 0.5\n"
	if err != nil || out.String() != want {
		t.Errorf("%v after\n%s", err, &out)
	}
}

// dataModule returns a module with a memory, its data and no functions.
func dataModule(pages int, segments ...segment) []byte {
	empty := []byte{0}
	return (&module{sections: []section{
		{typeID, empty}, {functionID, empty}, {memoryID, appendUnsigned([]byte{1, 0}, pages)},
		{codeID, empty}, {dataID, encodeSegments(segments...)},
	}}).encode()
}

// stretch is noise, which LZ4 makes longer, or a repeated pattern.
var stretch = rapid.Custom(func(t *rapid.T) []byte {
	data := make([]byte, rapid.SampledFrom([]int{1, 14, 15, 19, 270, 274, 4000, 70000}).Draw(t, "length"))
	period := rapid.SampledFrom([]int{1, 3, 300, len(data)}).Draw(t, "period")
	noise := rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)
	for i := range data {
		if data[i] = byte(noise.Uint64()); i >= period {
			data[i] = data[i-period]
		}
	}
	return data
})

func TestMemoryStartsTheSame(t *testing.T) {
	const pages = 10
	ctx := t.Context()
	engine := wazero.NewRuntime(ctx)
	rapid.Check(t, func(t *rapid.T) {
		// These bytes make packing pay, whatever follows.
		segments := []segment{{4096, bytes.Repeat([]byte{1}, 8192)}}
		want := make([]byte, pages*pageSize)
		copy(want[4096:], segments[0].data)
		for _, data := range rapid.SliceOfN(stretch, 1, 6).Draw(t, "data") {
			address := rapid.Int64Range(segments[0].end(), 3*pageSize).Draw(t, "address")
			if rapid.Bool().Draw(t, "adjoins") {
				address = segments[len(segments)-1].end()
			}
			segments = append(segments, segment{address, data})
			copy(want[address:], data)
		}
		small, err := Shrink(dataModule(pages, segments...), nothingIsHot)
		if err != nil {
			t.Fatal(err)
		}
		if m, err := decodeModule(small); err != nil || m.find(startID) == nil {
			t.Fatalf("the data is not packed: %v", err)
		}
		instance, err := engine.Instantiate(ctx, small)
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := instance.Memory().Read(0, instance.Memory().Size()); !bytes.Equal(got, want) {
			t.Fatal("the memory differs")
		}
	})
}

func TestSomeDataStaysUnpacked(t *testing.T) {
	for why, segments := range map[string][]segment{
		"it fills the memory":     {{0, bytes.Repeat([]byte{7}, pageSize)}},
		"packing makes it larger": {{0, []byte{1}}, {60000, []byte{2}}},
	} {
		small, err := Shrink(dataModule(1, segments...), nothingIsHot)
		if err != nil || !bytes.HasSuffix(small, encodeSegments(segments...)) {
			t.Errorf("%s: %d bytes, %v", why, len(small), err)
		}
	}
}

func TestWhatIsUnfamiliarIsKept(t *testing.T) {
	const dataCountID, vectorPrefix = 12, 0xFD
	linked := section{dataCountID, []byte{0}}.appendTo(dataModule(1))
	if got, err := Shrink(linked, nothingIsHot); err != nil || !bytes.Equal(got, linked) {
		t.Errorf("a new section gives %x, %v", got, err)
	}
	body := append(appendCode([]byte{0}, prologue), byte(nop), vectorPrefix, 77, byte(end))
	if f := decodeFunction(body); f.followsGo() || !bytes.Equal(f.encode(), body) {
		t.Errorf("a new instruction gives %x", f.encode())
	}
}

func TestATruncatedModuleIsRefused(t *testing.T) {
	linked := dataModule(1, segment{8, []byte("data")})
	for _, size := range []int{3, len(header) + 1, len(linked) - 1} {
		if _, err := Shrink(linked[:size], nothingIsHot); !errors.Is(err, errMalformed) {
			t.Errorf("%d bytes give %v", size, err)
		}
	}
}

func TestSignedNumbersSurvive(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.Int64().Draw(t, "number")
		r := &reader{data: appendSigned(nil, want)}
		if got := r.signed(); got != want || r.more() || r.err != nil {
			t.Fatalf("got %d, %v", got, r.err)
		}
	})
}
