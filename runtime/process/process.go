// Package process runs a guest as a whole process: it takes the settings, ties
// the guest to the standard streams, a display and signals, and gives the exit
// status. Built executables and "vm2go run --interp" both go through it.
package process

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// The exit statuses. A signal gives 128 plus its number, as in a shell.
const (
	StatusFault   = 1
	StatusRefused = 2

	StatusLimit = 124
	// StatusDeclined ends a lean run that depends on what was dropped.
	StatusDeclined    = 125
	statusSignal      = 128
	statusInterrupted = statusSignal + 2
	statusClosedPipe  = statusSignal + 13
)

// An Executable is a guest with what was linked beside it.
type Executable struct {
	Program engine.Loader
	// Files holds the embedded data files, by path.
	Files map[string]string
	// Displays holds the live displays, by setting, and Record starts a GIF. A guest that never draws has neither.
	Displays map[string]display.Opener
	Record   func() display.Recording
	// Warning is a line that Main writes to standard error first.
	Warning string
	// Args and Display are what Main takes when it is given no arguments, or no display.
	Args    []string
	Display string
}

// Main runs the guest with the process's arguments and environment, and returns the exit status.
func (e Executable) Main() int { return e.main(os.Args[1:]) }

// MainOfMany is Main for the program whose index is the first argument.
func MainOfMany(programs ...engine.Loader) int {
	for i, program := range programs {
		if len(os.Args) > 1 && os.Args[1] == strconv.Itoa(i) {
			return Executable{Program: program}.main(os.Args[2:])
		}
	}
	return refuse(errors.New("the first argument must be a program's index"))
}

func (e Executable) main(args []string) int {
	if asked := os.Getenv("VM2GO_LICENSES"); asked != "" && asked != "0" {
		fmt.Fprint(standard(os.Stdout), Licenses)
		return 0
	}
	settings, err := ReadSettings(nil)
	if err != nil {
		return refuse(err)
	}
	if e.Display != "" && os.Getenv("VM2GO_DISPLAY") == "" {
		settings.Display = e.Display
	}
	if len(args) == 0 {
		args = e.Args
	}
	if e.Warning != "" {
		fmt.Fprintln(standard(os.Stderr), host.Printable(e.Warning))
	}
	return e.Run(settings, args)
}

// ErrLeanState refuses the setting state.
var ErrLeanState = errors.New("--state (VM2GO_STATE) needs the final registers and memory, which a lean translation drops: build the program without --lean")

func refuse(err error) int {
	fmt.Fprintln(standard(os.Stderr), "vm2go:", host.Printable(err.Error()))
	return StatusRefused
}

// Run runs the guest and returns the exit status.
func (e Executable) Run(settings Settings, args []string) int {
	var stdout, stderr io.Writer = standard(os.Stdout), standard(os.Stderr)
	if _, lean := e.Program.(interface{ Lean() }); lean && settings.FinalState != "" {
		return refuse(ErrLeanState)
	}
	out, err := e.newPictures(settings)
	if err != nil {
		return refuse(err)
	}
	if out.live != nil {
		stdout, stderr = out.live.Text(stdout), out.live.Text(stderr)
	}
	var stdin io.Reader = standard(os.Stdin)
	if out.interactive != nil {
		stdin = out.interactive.Input(os.Stdin)
	}
	var passKeys func() (restore func())
	if display.IsTerminal(os.Stdin) {
		passKeys = func() func() { return display.PassKeys(os.Stdin) }
	}
	h := host.New(host.Options{
		Env: settings.Variables(), Seed: settings.Seed, Unseeded: !settings.Seeded, PassKeys: passKeys,
		Args: args, Stdin: stdin, Stdout: stdout, Stderr: stderr,
		Unbuffered: display.IsTerminal(os.Stdout) || out.live != nil && settings.Display == "browser",
		Dir:        settings.Dir, Fallback: e.Embedded,
		MaxMemory: settings.MaxMemory, MaxFrames: settings.Frames, MaxSleep: settings.MaxSleep,
		OnFrame: out.observer(), Live: out.live != nil,
	})
	if out.interactive != nil {
		out.interactive.Control(h)
	}
	guest, err := e.Program.Load(h, settings.StepLimit)
	if err == nil && settings.Screenshot != "" && guest.Screen() == nil {
		err = errors.New("--screenshot: this machine has no screen")
	}
	if err != nil {
		out.close(StatusRefused, err.Error())
		status := refuse(err)
		if errors.As(err, new(*host.Limit)) {
			status = StatusLimit
		}
		return status
	}

	exact, end := supervise(guest, settings.Timeout)
	// Output that was lost matters more than a limit, but less than a fault.
	var fault *engine.Fault
	if err := errors.Join(h.Close(), out.finish(guest)); err != nil && !errors.As(end, &fault) {
		end = err
	}
	status, message := Describe(end)
	if settings.FinalState != "" {
		if err := WriteFile(settings.FinalState, finalState(guest, end, exact), 0o666); err != nil {
			status = max(status, StatusFault)
			message = strings.TrimSpace(message + "\nvm2go: " + host.Printable(err.Error()))
		}
	}
	if errors.As(end, &fault) && settings.Advice != "" {
		message += "\n" + host.Printable(settings.Advice)
	}
	out.close(status, message)
	if message != "" {
		fmt.Fprintln(standard(os.Stderr), message)
	}
	if settings.Stats {
		fmt.Fprintf(standard(os.Stderr), "interpreted: %d instructions\n", guest.Interpreted())
	}
	return status
}

// Embedded returns one of the embedded files.
func (e Executable) Embedded(name string) ([]byte, error) {
	data, ok := e.Files[name]
	if !ok {
		return nil, os.ErrNotExist
	}
	return []byte(data), nil
}

// supervise runs the guest until it ends or is stopped. Translated loops poll
// nothing, so a stopped guest that does not end by itself is left behind.
func supervise(guest *engine.Guest, timeout time.Duration) (ended bool, end error) {
	const grace = 50 * time.Millisecond
	survivePipes()
	// Once this has returned, a signal ends the process even if the last flush blocks.
	interrupted, stop := Interruptible()
	defer stop()
	if timeout > 0 {
		defer time.AfterFunc(timeout, func() { guest.Stop(host.TimeLimit(timeout)) }).Stop()
	}
	ends := make(chan error, 1)
	go func() { ends <- guest.Run() }()
	select {
	case end := <-ends:
		return true, end
	case <-interrupted.Done():
		guest.Stop(context.Cause(interrupted))
	case <-guest.Done():
	}
	select {
	case end := <-ends:
		return true, end
	case <-time.After(grace):
		return false, guest.Err()
	}
}

// Describe returns the exit status for the end of a run, and what to tell the user.
func Describe(end error) (status int, message string) {
	var (
		// A fault has a report, and so may an error that a tool ends the run with.
		fault    interface{ Report() string }
		limit    *host.Limit
		declined *engine.Declined
		number   signalled
		asked    host.Status
	)
	switch {
	case end == nil:
		return 0, ""
	case errors.As(end, &fault):
		return StatusFault, fault.Report()
	case errors.As(end, &limit):
		return StatusLimit, "vm2go: " + limit.Error()
	case errors.As(end, &declined):
		return StatusDeclined, "vm2go: " + declined.Error()
	case errors.As(end, &asked):
		return int(asked), ""
	case errors.As(end, &number):
		return statusSignal + int(number), ""
	case errors.Is(end, display.ErrStopped):
		return statusInterrupted, ""
	case isClosedPipe(end):
		return statusClosedPipe, ""
	}
	return StatusFault, "vm2go: " + host.Printable(end.Error())
}
