package memory

import (
	"bytes"
	"encoding/binary"
	"os"
	"reflect"
	"runtime"
)

// PageSize is the unit in which memory is searched for contents.
const PageSize = 4096

var zeroPage [PageSize]byte

func isZero(page []byte) bool { return bytes.Equal(page, zeroPage[:len(page)]) }

// EachUsedPage visits the pages that are not all zero. Copying only those
// leaves untouched memory free of cost.
func EachUsedPage(data []byte, visit func(offset int, page []byte)) {
	eachUsedPage(data, func(int) bool { return true }, visit)
}

// Survey is EachUsedPage, but asks Linux which pages have ever been touched, so
// that it need not fault in the others to find them empty.
func Survey(data []byte, visit func(offset int, page []byte)) {
	eachUsedPage(data, touchedPages(data), visit)
}

func eachUsedPage(data []byte, touched func(offset int) bool, visit func(offset int, page []byte)) {
	for at := 0; at < len(data); at += PageSize {
		if page := data[at:min(at+PageSize, len(data))]; touched(at) && !isZero(page) {
			visit(at, page)
		}
	}
}

// touchedPages says true for every page unless it knows better.
func touchedPages(data []byte) func(offset int) bool {
	const worthAsking, presentOrSwapped = 1 << 20, 3 << 62
	all := func(int) bool { return true }
	start := reflect.ValueOf(data).Pointer()
	if runtime.GOOS != "linux" || len(data) < worthAsking || os.Getpagesize() != PageSize || start%PageSize != 0 {
		return all
	}
	pagemap, err := os.Open("/proc/self/pagemap")
	if err != nil {
		return all
	}
	// An emulated kernel may answer with nonsense, so one page is touched to test it.
	first := data[0]
	entries := make([]byte, 8*(len(data)/PageSize+1))
	_, err = pagemap.ReadAt(entries, int64(start/PageSize)*8)
	touched := func(offset int) bool {
		return binary.NativeEndian.Uint64(entries[offset/PageSize*8:])&presentOrSwapped != 0
	}
	if runtime.KeepAlive(first); pagemap.Close() != nil || err != nil || !touched(0) {
		return all
	}
	return touched
}

// Reserve is [TryReserve] for most bytes or else least, and takes them from Go's heap if that fails.
func Reserve[T any](owner *T, least, most uint64) []byte {
	if data := TryReserve(owner, most, least); data != nil {
		return data
	}
	return make([]byte, least)
}
