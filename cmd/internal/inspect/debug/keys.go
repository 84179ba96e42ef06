package debug

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"regexp"
	"time"
)

// keys reads a terminal, and gives the line editor only the spellings that it knows.
type keys struct {
	in *os.File
	// typed holds keys that have been read and not given, and ready the rest of one that has been respelled.
	typed, ready         []byte
	interrupted, afterCR bool
}

var (
	sequence   = regexp.MustCompile(`^\x1b(\[[0-9;]*[A-Za-z~]|O[A-Z])`)
	unfinished = regexp.MustCompile(`^\x1b(\[[0-9;]*|O)?$`)
	spellings  = map[string]string{
		"\x1bOH": "\x01", "\x1b[1~": "\x01", "\x1b[7~": "\x01", "\x1bOF": "\x05", "\x1b[4~": "\x05", "\x1b[8~": "\x05",
		"\x1bOA": "\x1b[A", "\x1bOB": "\x1b[B", "\x1bOC": "\x1b[C", "\x1bOD": "\x1b[D",
		"\x1b": "", "\n": "\r",
		// Package term takes Ctrl-C for the end of input, so that becomes the keys which abandon a line.
		"\x03": "\x05\x15\r",
	}
)

// Read gives one byte at a time, since a line may be followed by one for the other history.
func (k *keys) Read(p []byte) (int, error) {
	for len(k.ready) == 0 {
		if err := k.fill(); err != nil {
			return 0, err
		}
		key := k.typed[:max(len(sequence.Find(k.typed)), 1)]
		k.typed = k.typed[len(key):]
		endsCRLF := k.afterCR && key[0] == '\n'
		k.afterCR = key[0] == '\r'
		k.interrupted = k.interrupted || key[0] == 3
		if respelled, found := spellings[string(key)]; !found {
			k.ready = bytes.Clone(key)
		} else if !endsCRLF {
			k.ready = []byte(respelled)
		}
	}
	n := copy(p, k.ready[:1])
	k.ready = k.ready[n:]
	return n, nil
}

// fill reads until there is a whole key. An Esc that nothing follows at once is a key of its own.
func (k *keys) fill() error {
	const gap = 100 * time.Millisecond
	for len(k.typed) == 0 || unfinished.Match(k.typed) {
		more, asked := make([]byte, 1<<16), time.Now()
		n, err := k.in.Read(more)
		if n == 0 {
			return cmp.Or(err, io.EOF)
		}
		if time.Since(asked) > gap {
			k.typed = nil
		}
		k.typed = append(k.typed, more[:n]...)
	}
	return nil
}
