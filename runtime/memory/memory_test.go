package memory

import (
	"bytes"
	"runtime"
	"slices"
	"testing"
)

func TestRepeat(t *testing.T) {
	for _, pattern := range []string{"\x00", "a", "\x00b", "12345678"} {
		for _, count := range []int{1, 3, 5000, 20000} {
			data := bytes.Repeat([]byte{'?'}, len(pattern)*count+2)
			copy(data[1:], pattern)
			BytesOf(data).Repeat(1, uint64(len(data)-2), uint64(len(pattern)))
			if string(data) != "?"+string(bytes.Repeat([]byte(pattern), count))+"?" {
				t.Errorf("%d of %q differ", count, pattern)
			}
		}
	}
}

func TestSurveyFindsEveryUsedPage(t *testing.T) {
	owner := new([64]byte)
	data := Reserve(owner, 8<<20+5, 8<<20+5)
	want := []int{0, 700 * PageSize, 8 << 20}
	for _, offset := range want {
		data[offset+4] = 1
	}
	data[5*PageSize] = 0
	var got []int
	Survey(data, func(offset int, _ []byte) { got = append(got, offset) })
	if runtime.KeepAlive(owner); !slices.Equal(got, want) {
		t.Errorf("got pages at %v", got)
	}
}
