package host

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func TestPrintIntMatchesStrconv(t *testing.T) {
	numbers := []int64{math.MinInt64, math.MaxInt64}
	for power := int64(1); power < math.MaxInt64/10; power *= 10 {
		numbers = append(numbers, power-1, power, power+1, -power)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 200_000 {
		numbers = append(numbers, int64(random.Uint64())>>random.IntN(64))
	}
	var got, want strings.Builder
	h := New(Options{Stdout: &got})
	for _, n := range numbers {
		h.PrintInt(uint64(n))
		h.PrintByte(' ')
		want.WriteString(strconv.FormatInt(n, 10) + " ")
	}
	if err := h.Close(); err != nil || got.String() != want.String() {
		t.Errorf("the output differs (%v)", err)
	}
}

func TestOutputComesBeforeAReadOrAnError(t *testing.T) {
	var out strings.Builder
	h := New(Options{Stdin: strings.NewReader("x"), Stdout: &out, Stderr: &out})
	h.PrintText("prompt")
	if out.Len() != 0 {
		t.Error("output is not buffered")
	}
	if _, err := h.Input().ReadByte(); err != nil || out.String() != "prompt" {
		t.Errorf("before a read: got %q, %v", &out, err)
	}
	h.PrintText("1")
	if h.PrintError("2"); out.String() != "prompt12" {
		t.Errorf("before an error: got %q", &out)
	}
}

func TestFilesStayInTheirDirectory(t *testing.T) {
	outer := t.TempDir()
	dir := filepath.Join(outer, "guest")
	err := errors.Join(os.Mkdir(dir, 0o777), os.WriteFile(filepath.Join(outer, "private"), []byte("x"), 0o666))
	if err != nil {
		t.Fatal(err)
	}
	names := []string{"../private", "a/../../private", filepath.Join(outer, "private")}
	if os.Symlink("../private", filepath.Join(dir, "link")) == nil {
		names = append(names, "link")
	}
	h := New(Options{Dir: dir})
	for _, name := range names {
		for _, mode := range []Mode{Read, Write, Append} {
			if _, err := h.Open(name, mode); !errors.Is(err, errOutside) {
				t.Errorf("%s in mode %d: got %v", name, mode, err)
			}
		}
	}
	if err := h.Close(); err != nil {
		t.Error(err)
	}
}
