package handin

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func zipped(t *testing.T, namesAndContents ...string) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for i := 0; i < len(namesAndContents); i += 2 {
		file, err := archive.Create(namesAndContents[i])
		if err == nil {
			_, err = file.Write([]byte(namesAndContents[i+1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestZipsAreReadWithinLimits(t *testing.T) {
	deep := "HLT"
	for range deepestZip + 1 {
		deep = zipped(t, "in.zip", deep)
	}
	path := filepath.Join(t.TempDir(), "class.zip")
	err := os.WriteFile(path, []byte(zipped(t,
		"all/bomb.zip", zipped(t, "a.asm", strings.Repeat(" ", largestFile+1)),
		"all/cut.zip", zipped(t, "a.asm", "HLT")[:40],
		"all/deep.zip", deep,
		"all/escapes.zip", zipped(t, "../../a.asm", "HLT"),
		`all\windows\src\a.asm`, "HLT",
		"__MACOSX/all/._cut.zip", "\x00",
	)), 0o666)
	if err != nil {
		t.Fatal(err)
	}
	class, err := Open(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	got := ""
	for _, s := range class.Students {
		for _, f := range s.Files() {
			got += strings.TrimSpace(s.Name+": "+f.Path+" "+f.Problem) + "\n"
		}
	}
	const want = `bomb: bomb.zip/a.asm is larger than the limit of 16 MiB
cut: cut.zip is a zip that is damaged or cut short
deep: deep.zip/in.zip/in.zip/in.zip is a zip inside 3 others
escapes: escapes.zip/a.asm
windows: src/a.asm
`
	if err := class.Close(); got != want || err != nil {
		t.Error(got, err)
	}
}
