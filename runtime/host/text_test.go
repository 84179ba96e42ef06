package host

import (
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestLinesAreTheSameHoweverTheyWereSaved(t *testing.T) {
	want := []string{"12 \t", "", "é€😀\u0A0D", "last"}
	for _, saved := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data, err := saved.NewEncoder().String(strings.Join(want, end))
			in := New(Options{Stdin: iotest.OneByteReader(strings.NewReader(data))}).Text(AsText)
			var got []string
			for range want {
				got = append(got, string(in.Line(100)))
			}
			if _, more := in.Next(); err != nil || more || !slices.Equal(got, want) {
				t.Errorf("%v with %q: got %q, %v", saved, end, got, err)
			}
		}
	}
}

func TestWhatOnlyStartsLikeAMarkIsKept(t *testing.T) {
	for data, want := range map[string]string{
		"\xEF\xBBx": "\xEF\xBBx", "\xFF": "\xFF", "\x00\x00a": "\x00\x00a", "\xFF\xFE\x00\xD8a\x00": "\uFFFDa", "\xFE\xFF\x00a\x00": "a",
	} {
		if got := New(Options{Stdin: strings.NewReader(data)}).Text(AsText).Line(9); string(got) != want {
			t.Errorf("%q gave %q, want %q", data, got, want)
		}
	}
}

// A terminal has nothing more to give until the next line is typed.
func TestALineIsNotHeldUp(t *testing.T) {
	for _, typed := range []string{"\n", "7 \r", "\xEF\n"} {
		h := New(Options{Stdin: io.MultiReader(strings.NewReader(typed), iotest.ErrReader(io.ErrNoProgress))})
		in := h.Text(AsText)
		in.RestIsBlank()
		if in.Line(9); h.Err() != nil {
			t.Errorf("%q: it read on", typed)
		}
	}
}
