package frontend_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/vm2go/vm2go/frontend"
	"github.com/vm2go/vm2go/frontend/guest"
)

var samples = map[string]string{
	"a.asm": "text: DB \"café €\", 0\nMOV AX, text\nMOV BX, -1\nMOV CX, 'c'\nSYSCALL PRINT_STRING\nHLT\n",
	"b.asm": "mov r3, $text\nmov r2, -1\nmov r4, 'c'\nhlt\ntext: db \"café €\"\n",
	"c.bbx": "$main\nMOV R01, -1\nPRINT 'c'\nWRITE 1 \"café €\"\n",
}

func TestWaysOfSavingGiveTheSameProgram(t *testing.T) {
	replacing := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	encoded := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			out, err := e.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			return out
		}
	}
	curly := replacing(`"c`, "“c", `€"`, "€”", "'c'", "‘c’")
	for name, way := range map[string]struct {
		save     func(string) string
		warnings int
	}{
		"UTF-8 with a BOM":     {encoded(unicode.UTF8BOM), 0},
		"UTF-16LE":             {encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), 0},
		"UTF-16BE":             {encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)), 0},
		"UTF-16LE without BOM": {encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)), 0},
		"UTF-32":               {encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)), 0},
		"Windows-1252":         {encoded(charmap.Windows1252), 1},
		"1252 with quotes":     {func(s string) string { return encoded(charmap.Windows1252)(curly(s)) }, 1},
		"CRLF":                 {replacing("\n", "\r\n"), 0},
		"CR":                   {replacing("\n", "\r"), 0},
		"no final newline":     {strings.TrimSpace, 0},
		"Ctrl-Z":               {func(s string) string { return s + "\x1a" }, 0},
		"tabs":                 {replacing(", ", ",\t"), 0},
		"no-break spaces":      {replacing(", ", ",\u00a0"), 1},
		"zero-width spaces":    {replacing(", ", "\u200b, ", "MOV", "M\u200bOV"), 1},
		"curly quotes":         {curly, 1},
		"en dash":              {replacing("-", "–"), 1},
		"a fence":              {func(s string) string { return "```asm\n" + s + "```\n" }, 0},
		"a fence in prose":     {func(s string) string { return "Here's mine:\n```\n" + s + "```\nThanks!" }, 1},
		"other letter case":    {replacing("MOV", "mOv", "mov", "MOV", "AX", "ax", "R01", "r1", "r3", "R3", "$main", "$MAIN"), 0},
	} {
		for file, clean := range samples {
			want := mustLoad(t, file, []byte(clean), guest.Options{})
			if !strings.Contains(want.Image.Bytes, "café €") {
				t.Fatalf("%s does not hold its text as UTF-8", file)
			}
			for _, saveAs := range []string{file, "program"} {
				got, diagnostics := frontend.Load(saveAs, []byte(way.save(clean)), guest.Options{})
				if got == nil || got.Machine != want.Machine || got.Image.Bytes != want.Image.Bytes || len(diagnostics) != way.warnings {
					t.Errorf("%s as %s with %s: want the same program and %d warnings, got:\n%v", file, saveAs, name, way.warnings, diagnostics)
				}
			}
		}
	}
}

func TestCurlyQuotesInsideAStringAreText(t *testing.T) {
	program, diagnostics := frontend.Load("a.asm", []byte("DB \"“a” – b\u00a0\"\nHLT"), guest.Options{})
	if len(diagnostics) != 0 || !strings.HasSuffix(program.Image.Bytes, "“a” – b\u00a0") {
		t.Errorf("got %v", diagnostics)
	}
}
