package benchmarks

import (
	"bufio"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/x366"
)

// BenchmarkInput times X366's reads against a Go program's, on the same text.
func BenchmarkInput(b *testing.B) {
	const lines = 2_000_000
	text := strings.Repeat("12345\n", lines)
	image := &engine.Image{Bytes: strings.Repeat("\x00", x366.MemorySizeAt) + "\x04" + strings.Repeat("\x00", 32)}
	for _, read := range []struct {
		name  string
		count int
		ours  func(*x366.Machine)
		plain func(*bufio.Reader)
	}{
		{"READ_CHAR", len(text), func(m *x366.Machine) { m.ReadChar() }, func(r *bufio.Reader) { _, _ = r.ReadByte() }},
		{"READ_STRING", lines, func(m *x366.Machine) { m.ReadString(0x100, 80) }, func(r *bufio.Reader) { _, _ = r.ReadString('\n') }},
		{"READ_INT", lines, func(m *x366.Machine) { m.ReadInt() }, func(r *bufio.Reader) {
			line, _ := r.ReadString('\n')
			_, _ = strconv.Atoi(strings.TrimSpace(line))
		}},
	} {
		b.Run(read.name, func(b *testing.B) {
			report(b, ratio(5, func() time.Duration {
				m, err := x366.New(engine.Core{Host: host.New(host.Options{Stdin: strings.NewReader(text)}), Image: image})
				if err != nil {
					b.Fatal(err)
				}
				return repeat(read.count, func() { read.ours(m) })
			}, func() time.Duration {
				r := bufio.NewReader(strings.NewReader(text))
				return repeat(read.count, func() { read.plain(r) })
			}), "x-bufio")
		})
	}
}

func repeat(count int, job func()) time.Duration {
	started := time.Now()
	for range count {
		job()
	}
	return time.Since(started)
}
