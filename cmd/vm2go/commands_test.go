package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"image/gif"
	"image/png"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// scriptCommands are described in docs/testing.md.
var scriptCommands = map[string]func(*testscript.TestScript, bool, []string){
	"status":     positiveOnly(cmdStatus),
	"interpret":  positiveOnly(func(ts *testscript.TestScript, args []string) { runGuest(ts, args, "--interp").show(ts) }),
	"engines":    positiveOnly(cmdEngines),
	"write":      positiveOnly(cmdWrite),
	"unpack":     positiveOnly(cmdUnpack),
	"hex":        positiveOnly(cmdHex),
	"samebinary": positiveOnly(cmdSameBinary),
	"picture":    positiveOnly(cmdPicture),
	"animation":  positiveOnly(cmdAnimation),
	"smaller":    positiveOnly(cmdSmaller),
	"vet":        positiveOnly(cmdVet),
}

func positiveOnly(command func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated {
			ts.Fatalf("this command cannot be negated")
		}
		command(ts, args)
	}
}

type streams struct{ stdout, stderr string }

func (s streams) show(ts *testscript.TestScript) {
	fmt.Fprint(ts.Stdout(), s.stdout)
	fmt.Fprint(ts.Stderr(), s.stderr)
}

// runFor runs a command that must end with the given status.
func runFor(ts *testscript.TestScript, want, stdin string, command ...string) streams {
	if stdin != "" {
		command = append([]string{"sh", "-c", `exec "$@" <"$0"`, stdin}, command...)
	}
	status := 0
	var exit *exec.ExitError
	if err := ts.Exec(command[0], command[1:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != want {
		ts.Fatalf("%v ended with status %d, want %s", command, status, want)
	}
	return streams{ts.ReadFile("stdout"), ts.ReadFile("stderr")}
}

func cmdStatus(ts *testscript.TestScript, args []string) {
	runFor(ts, args[0], "", args[1:]...).show(ts)
}

func runGuest(ts *testscript.TestScript, args []string, flags ...string) streams {
	status, args := args[0], args[1:]
	stdin, redirected := strings.CutPrefix(args[0], "<")
	if redirected {
		args = args[1:]
	} else {
		stdin = ""
	}
	return runFor(ts, status, stdin, slices.Concat([]string{"vm2go", "run"}, flags, args)...)
}

// cmdEngines also compares the final states, and leaves no file from the interpreter that the executable did not write.
func cmdEngines(ts *testscript.TestScript, args []string) {
	stateFile := filepath.Join(ts.Getenv("TMPDIR"), "state")
	ts.Setenv("VM2GO_CHECK_STATE", stateFile)
	defer ts.Setenv("VM2GO_CHECK_STATE", "")
	run := func(flags ...string) (streams, string) {
		got := runGuest(ts, args, flags...)
		state, _ := os.ReadFile(stateFile) // A refused program has none.
		ts.Check(os.RemoveAll(stateFile))
		_, registersOn, _ := strings.Cut(string(state), "register")
		return got, registersOn
	}
	files := func() []string {
		names, err := filepath.Glob(ts.MkAbs("[^.]*"))
		ts.Check(err)
		return names
	}
	before := files()
	interpreted, interpretedState := run("--interp")
	written := map[string]string{}
	for _, name := range files() {
		if !slices.Contains(before, name) {
			written[name] = ts.ReadFile(name)
			ts.Check(os.Remove(name))
		}
	}
	native, nativeState := run()
	if native != interpreted || nativeState != interpretedState {
		ts.Fatalf("the engines differ:\ninterpreter: %.600q %.600q\nnative: %.600q %.600q", interpreted, interpretedState, native, nativeState)
	}
	for name, want := range written {
		if ts.ReadFile(name) != want {
			ts.Fatalf("the engines wrote different %s", name)
		}
	}
	native.show(ts)
}

func cmdWrite(ts *testscript.TestScript, args []string) {
	text, err := strconv.Unquote(args[1])
	ts.Check(err)
	name := args[0]
	if strings.HasPrefix(name, `"`) {
		name, err = strconv.Unquote(name)
		ts.Check(err)
	}
	ts.Check(os.WriteFile(ts.MkAbs(name), []byte(text), 0o666))
}

func cmdUnpack(ts *testscript.TestScript, args []string) {
	reader, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(ts.ReadFile(args[0]+".gz.b64"))))
	ts.Check(err)
	data, err := io.ReadAll(reader)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o666))
}

func cmdHex(ts *testscript.TestScript, args []string) {
	if got := hex.EncodeToString([]byte(ts.ReadFile(args[0]))); got != args[1] {
		ts.Fatalf("%s is %s, want %s", args[0], got, args[1])
	}
}

// cmdSameBinary leaves out what two right assemblers may write differently: sections and padding.
func cmdSameBinary(ts *testscript.TestScript, args []string) {
	loaded := func(name string) []byte {
		data := []byte(ts.ReadFile(name))
		switch {
		case bytes.HasPrefix(data, []byte("Go Cats!")) && binary.BigEndian.Uint32(data[12:]) != 0:
			return slices.Concat(data[:12], data[16:binary.BigEndian.Uint32(data[12:])])
		case bytes.HasPrefix(data, []byte("Go Cats!")):
			return slices.Concat(data[:12], data[16:])
		case bytes.HasPrefix(data, []byte("GFOB")):
			return slices.Concat(data[:5], data[8:12], data[16:])
		}
		return data
	}
	if !bytes.Equal(loaded(args[0]), loaded(args[1])) {
		ts.Fatalf("%s and %s hold different programs", args[0], args[1])
	}
}

func cmdPicture(ts *testscript.TestScript, args []string) {
	picture, err := png.Decode(strings.NewReader(ts.ReadFile(args[0])))
	ts.Check(err)
	var rgb []byte
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			r, g, b, a := picture.At(x, y).RGBA()
			if rgb = append(rgb, byte(r), byte(g), byte(b)); a != 0xFFFF {
				ts.Fatalf("%s is not opaque", args[0])
			}
		}
	}
	if got := fmt.Sprintf("%x", sha256.Sum256(rgb)); got != args[1] {
		ts.Fatalf("%s has the checksum %s", args[0], got)
	}
}

// cmdAnimation prints a GIF's size and delays, and the colour that each frame leaves at its top left.
func cmdAnimation(ts *testscript.TestScript, args []string) {
	movie, err := gif.DecodeAll(strings.NewReader(ts.ReadFile(args[0])))
	ts.Check(err)
	fmt.Fprintf(ts.Stdout(), "%dx%d delays %v corners", movie.Config.Width, movie.Config.Height, movie.Delay)
	for _, frame := range movie.Image {
		r, g, b, _ := frame.At(frame.Rect.Min.X, frame.Rect.Min.Y).RGBA()
		fmt.Fprintf(ts.Stdout(), " %02x%02x%02x", byte(r), byte(g), byte(b))
	}
	fmt.Fprintln(ts.Stdout())
}

func cmdSmaller(ts *testscript.TestScript, args []string) {
	limit, err := strconv.Atoi(args[1])
	ts.Check(err)
	if size := len(ts.ReadFile(args[0])); size >= limit {
		ts.Fatalf("%s has %d bytes", args[0], size)
	}
}
