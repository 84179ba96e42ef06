package benchmarks

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// streamRounds is how often each guest below makes its call.
const streamRounds = 200 * 50_000

func x366Rounds(body string) string {
	return "text: DB \"hello\", 0\nMOV DI, 200\nouter: MOV CX, 50000\ninner:\n" + body + "\nLOOP inner\nDEC DI\nJNE outer\nHLT\n"
}

func blackbox3Rounds(body string) string {
	return "$main\nFOPEN r, F1, \"lines\"\nFOPEN w, F2, \"out\"\nMOV R01, 10000000\n.again:\n" + body + "\nDEC R01\nJNZ R01, again\n"
}

func blackbox4Rounds(body string) string {
	return ".main\nFOPEN r, F0, \"lines\"\nMOV R1, 10000000\nagain:\n" + body + "\nDEC R1\nCMP R1, 0\nJNE again\nHLT\n"
}

// BenchmarkStreams times an executable's loop of output, or of reads from a file, against the same loop over bufio.
func BenchmarkStreams(b *testing.B) {
	dir, vm2go := workspace(b)
	b.Chdir(dir)
	if err := os.WriteFile("lines", []byte(strings.Repeat("12345\n", streamRounds)), 0o666); err != nil {
		b.Fatal(err)
	}
	// A failure of these shows when the output is flushed.
	putByte := func(_ *bufio.Reader, w *bufio.Writer, n int) { _ = w.WriteByte(byte(n)) }
	putText := func(_ *bufio.Reader, w *bufio.Writer, _ int) { _, _ = w.WriteString("hello") }
	putNumber := func(_ *bufio.Reader, w *bufio.Writer, n int) {
		_, _ = w.Write(strconv.AppendInt(w.AvailableBuffer(), int64(n), 10))
	}
	getByte := func(r *bufio.Reader, _ *bufio.Writer, _ int) { _, _ = r.ReadByte() }
	getLine := func(r *bufio.Reader, _ *bufio.Writer, _ int) { _, _ = r.ReadString('\n') }
	for _, c := range []struct {
		name, file, source string
		plain              func(*bufio.Reader, *bufio.Writer, int)
	}{
		{"x366-PRINT_CHAR", "a.asm", x366Rounds("MOV AX, CX\nSYSCALL PRINT_CHAR"), putByte},
		{"x366-PRINT_STRING", "a.asm", x366Rounds("MOV AX, text\nSYSCALL PRINT_STRING"), putText},
		{"x366-PRINT_INT", "a.asm", x366Rounds("MOV AX, CX\nSYSCALL PRINT_INT"), putNumber},
		{"blackbox-FREAD", "a.bbx", blackbox3Rounds("FREAD F1, R02"), getByte},
		{"blackbox-FWRITE", "a.bbx", blackbox3Rounds("FWRITE F2, R01"), putByte},
		{"blackbox4-FREAD", "a.bbx", blackbox4Rounds("FREAD F0, R2"), getByte},
		{"blackbox4-READ", "a.bbx", blackbox4Rounds("READ R2"), getLine},
		{"blackbox4-READSTR", "a.bbx", blackbox4Rounds("READSTR R2"), getLine},
		{"bof-print", "a.asm", "mov r4, 10000000\nagain: mov r1, 0\nmov r2, 5\nmov r3, $text\nsyscall 4\ndec r4\ncmp r4, 0\njg $again\nhlt\ntext: db \"hello\"\n", putText},
	} {
		b.Run(c.name, func(b *testing.B) {
			if err := os.WriteFile(c.file, []byte(c.source), 0o666); err != nil {
				b.Fatal(err)
			}
			guest := filepath.Join(dir, "guest")
			run(b, vm2go, "build", c.file, "-o", guest)
			report(b, ratio(3, timing(b, "sh", "-c", "exec ./guest <lines >printed"), func() time.Duration { return timeBufio(b, c.plain) }), "x-bufio")
		})
	}
}

func timeBufio(b *testing.B, round func(*bufio.Reader, *bufio.Writer, int)) time.Duration {
	started := time.Now()
	in, openErr := os.Open("lines")
	out, createErr := os.Create("printed")
	if err := errors.Join(openErr, createErr); err != nil {
		b.Fatal(err)
	}
	r, w := bufio.NewReader(in), bufio.NewWriter(out)
	for n := range streamRounds {
		round(r, w, int(int16(n)))
	}
	if err := errors.Join(w.Flush(), in.Close(), out.Close()); err != nil {
		b.Fatal(err)
	}
	return time.Since(started)
}
