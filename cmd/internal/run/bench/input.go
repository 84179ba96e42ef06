package bench

import (
	"bytes"
	"io"
	"os"
	"sync"
)

// An Input is a standard input that is read once, as far as any run wants, and replayed to every run.
type Input struct {
	source io.Reader
	// fetching is held during a read of the source, which may wait for ever.
	fetching sync.Mutex

	mu   sync.Mutex
	data []byte
	err  error
}

// NewInput returns the input that comes from source.
func NewInput(source io.Reader) *Input { return &Input{source: source} }

// recorded returns what has been read so far, and the error that ended it.
func (in *Input) recorded() ([]byte, error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.data, in.err
}

// replay returns a reader of what has been read so far, which never waits.
func (in *Input) replay() *bytes.Reader {
	data, _ := in.recorded()
	return bytes.NewReader(data)
}

// live returns a reader that starts with that, and goes on with the source.
func (in *Input) live() io.Reader { return &liveInput{Input: in} }

type liveInput struct {
	*Input
	at int
}

func (l *liveInput) Read(p []byte) (int, error) {
	if data, err := l.recorded(); l.at == len(data) && err == nil {
		l.fetch(p)
	}
	data, err := l.recorded()
	n := copy(p, data[l.at:])
	l.at += n
	if n > 0 {
		return n, nil
	}
	return 0, err
}

func (l *liveInput) fetch(buffer []byte) {
	l.fetching.Lock()
	defer l.fetching.Unlock()
	if data, err := l.recorded(); l.at < len(data) || err != nil {
		return // Another run has got there first.
	}
	n, err := l.source.Read(buffer)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.data, l.err = append(l.data, buffer[:n]...), err
}

// pipe returns a file with the live input, for a process. Unlike a reader, it does not hold up the wait for that process.
func (in *Input) pipe() (*os.File, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	go func() {
		_, _ = io.Copy(w, in.live()) // It fails once the process has ended.
		_ = w.Close()
	}()
	return r, nil
}
