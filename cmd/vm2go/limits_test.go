package main

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestHugeInputsAreRefusedOrBounded(t *testing.T) {
	t.Parallel()
	var picture bytes.Buffer
	if err := png.Encode(&picture, image.NewGray(image.Rect(0, 0, 4096, 4096))); err != nil {
		t.Fatal(err)
	}
	pictures := map[string]string{"a.asm": "SYSCALL EXIT"}
	for i := range 40 {
		// Only its header is whole, so it must not be decoded.
		pictures[fmt.Sprintf("a.%d.png", i)] = picture.String()[:100]
	}
	for want, files := range map[string]map[string]string{
		"a.asm: error: the source has more than the limit of 4000000 commas": {"a.asm": "MOV AX, " + strings.Repeat("(", 30_000_000), "a.out": ""},
		"a.asm: error: the source has more than the limit of 2000000 lines":  {"a.asm": strings.Repeat("\n", 30_000_000) + "HLT", "a.out": ""},
		"a.asm: error: line 1 is longer than the limit":                      {"a.asm": strings.Repeat("a ", 3_000_000), "a.out": ""},
		"a.state: it is nested deeper than the limit":                        {"a.asm": "HLT", "a.state": strings.Repeat(`{"a":`, 9000) + "1" + strings.Repeat("}", 9000)},
		"and the expected one (4096,4096)":                                   pictures,
	} {
		dir := t.TempDir()
		for name, data := range files {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(data), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		output, err := exec.CommandContext(t.Context(), "vm2go", "test", filepath.Join(dir, "a.asm")).CombinedOutput()
		if err == nil || !strings.Contains(string(output), want) {
			t.Errorf("want %q, got %.300s", want, output)
		}
	}
}
