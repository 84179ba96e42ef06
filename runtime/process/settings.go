package process

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vm2go/vm2go/runtime/display"
	"github.com/vm2go/vm2go/runtime/host"
)

// Settings are the choices that one run makes.
type Settings struct {
	Dir        string
	MaxMemory  uint64
	Timeout    time.Duration
	Frames     uint64
	Screenshot string
	Display    string
	Stats      bool
	// Env names the variables that the guest may read, with commas between them.
	Env string
	// Seed starts the guest's random numbers, if Seeded is set.
	Seed   uint64
	Seeded bool

	// FinalState is the file that gets the run's final state, as JSON.
	FinalState string
	// Advice is a line to add after a fault.
	Advice string
	// StateFile and StepLimit serve the cross-check: the run leaves its final
	// state in the file, and a build that counts steps stops at the limit.
	StateFile string
	StepLimit uint64
	// MaxSleep serves tests of programs that are not trusted; see [host.Options].
	MaxSleep time.Duration
}

// A Setting can be given as a flag of vm2go or in an executable's environment.
type Setting struct {
	Flag string
	// Usage is empty for a setting that has no flag of its own.
	Usage string
	parse func(s *Settings, text string) error
}

// Variable returns the setting's name in the environment.
func (s Setting) Variable() string {
	return "VM2GO_" + strings.ToUpper(strings.ReplaceAll(s.Flag, "-", "_"))
}

// Displays lists the values of the display setting.
var Displays = []string{"auto", "none", "terminal", "browser"}

// AllSettings lists the settings.
var AllSettings = []Setting{
	{"dir", "the only `DIR` that the guest's files can be in (default: the current one)", parseDir},
	{"max-memory", "the most memory a guest may ask for, as a `SIZE` (default 1GiB)", parseSize},
	{"timeout", "end the run after this `TIME`, such as 5s", parseTimeout},
	{"frames", "end the run after `N` frames", func(s *Settings, text string) error { return ParseCount(&s.Frames, text) }},
	{"screenshot", "save the last picture as `F.png`, or every frame as F.gif", parseScreenshot},
	{"display", "`WHERE` the picture goes: auto, none, terminal or browser (default auto)", parseDisplay},
	{"state", "write the final registers and memory to `F`, as JSON", parseState},
	{"env", "the variables that the guest may read, as `NAME[,NAME]`", func(s *Settings, text string) error { s.Env = text; return nil }},
	{"seed", "start the guest's random numbers from `N`, so that a run can be repeated", parseSeed},
	{"advice", "", func(s *Settings, text string) error { s.Advice = text; return nil }},
	{"stats", "", func(s *Settings, text string) error { s.Stats = text != "0"; return nil }},
	{"check-state", "", func(s *Settings, text string) error { s.StateFile = text; return nil }},
	{"check-sleep", "", func(s *Settings, text string) (err error) { s.MaxSleep, err = time.ParseDuration(text); return err }},
	{"check-steps", "", func(s *Settings, text string) error { return ParseCount(&s.StepLimit, text) }},
}

// ReadSettings takes each setting from flags, by name, or else from the environment.
func ReadSettings(flags map[string]string) (Settings, error) {
	s := Settings{Dir: ".", Display: "auto"}
	for _, setting := range AllSettings {
		name, text := "--"+setting.Flag, flags[setting.Flag]
		if text == "" {
			name, text = setting.Variable(), os.Getenv(setting.Variable())
		}
		if text == "" {
			continue
		}
		if err := setting.parse(&s, text); err != nil {
			return s, fmt.Errorf("%s %q: %w", name, text, err)
		}
	}
	if s.Records() && s.Frames == 0 {
		return s, errors.New("a .gif screenshot needs --frames (VM2GO_FRAMES), so that the recording ends")
	}
	return s, nil
}

// Environment returns this process's environment, with the settings among flags put in it.
func Environment(flags map[string]string) []string {
	env := os.Environ()
	for _, setting := range AllSettings {
		if text, given := flags[setting.Flag]; given {
			prefix := setting.Variable() + "="
			env = append(slices.DeleteFunc(env, func(entry string) bool { return strings.HasPrefix(entry, prefix) }), prefix+text)
		}
	}
	return env
}

// Unattended returns the environment for an executable that vm2go runs for its
// own ends. It has these limits and files, and no display, whatever the user has set.
func (s *Settings) Unattended() []string {
	count := func(n uint64) string { return strings.TrimLeft(strconv.FormatUint(n, 10), "0") }
	return Environment(map[string]string{
		"dir": s.Dir, "max-memory": count(s.MaxMemory), "frames": count(s.Frames), "display": "none",
		"timeout": "", "screenshot": "", "stats": "", "state": "", "advice": "", "check-state": s.StateFile, "check-steps": count(s.StepLimit),
		"check-sleep": s.MaxSleep.String(), "env": s.Env, "seed": strconv.FormatUint(s.Seed, 10),
	})
}

// Variables returns those that Env names, and that are set.
func (s *Settings) Variables() map[string]string {
	variables := map[string]string{}
	for name := range strings.SplitSeq(s.Env, ",") {
		if value, set := os.LookupEnv(strings.TrimSpace(name)); set {
			variables[strings.TrimSpace(name)] = value
		}
	}
	return variables
}

func parseSeed(s *Settings, text string) (err error) {
	if s.Seed, err = strconv.ParseUint(text, 10, 64); err != nil {
		return errors.New("want a whole number")
	}
	s.Seeded = true
	return nil
}

// LiveDisplay returns the display to show the picture on, or "" for none.
func (s *Settings) LiveDisplay() string {
	switch {
	case s.Display != "browser" && display.IsDumb():
		return ""
	case s.Display == "auto" && display.IsTerminal(os.Stdout):
		return "terminal"
	case s.Display == "auto", s.Display == "none":
		return ""
	}
	return s.Display
}

// Records reports whether the screenshot is an animation.
func (s *Settings) Records() bool { return strings.EqualFold(filepath.Ext(s.Screenshot), ".gif") }

func parseDir(s *Settings, text string) error {
	s.Dir = text
	return needDir(text)
}

func needDir(path string) error {
	info, err := os.Stat(path)
	if err == nil && !info.IsDir() {
		return errors.New("not a directory")
	}
	return host.Cause(err)
}

// ParseCount parses a whole number of at least 1.
func ParseCount(count *uint64, text string) (err error) {
	if *count, err = strconv.ParseUint(text, 10, 64); err != nil || *count == 0 {
		return errors.New("want a whole number of at least 1")
	}
	return nil
}

func parseTimeout(s *Settings, text string) (err error) {
	if s.Timeout, err = time.ParseDuration(text); err != nil || s.Timeout < 0 {
		return errors.New("want a time such as 5s or 200ms")
	}
	return nil
}

var sizeUnits = map[string]float64{
	"": 1, "B": 1,
	"K": 1 << 10, "KIB": 1 << 10, "KB": 1e3,
	"M": 1 << 20, "MIB": 1 << 20, "MB": 1e6,
	"G": 1 << 30, "GIB": 1 << 30, "GB": 1e9,
}

func parseSize(s *Settings, text string) (err error) {
	s.MaxMemory, err = ParseSize(text)
	return err
}

// ParseSize parses a number of bytes, with or without a unit.
func ParseSize(text string) (uint64, error) {
	unit := strings.TrimLeft(text, "0123456789.")
	n, err := strconv.ParseFloat(strings.TrimSuffix(text, unit), 64)
	size := n * sizeUnits[strings.ToUpper(strings.TrimSpace(unit))]
	if err != nil || size < 1 || size > math.MaxInt64 {
		return 0, errors.New("want a size such as 65536, 64MiB or 2GiB")
	}
	return uint64(size), nil
}

func parseScreenshot(s *Settings, text string) error {
	if s.Screenshot = text; !s.Records() && !strings.EqualFold(filepath.Ext(text), ".png") {
		return errors.New("the name must end in .png or .gif")
	}
	return errors.Join(needDir(filepath.Dir(text)), Replaceable(text, "a picture", StartsWith("\x89PNG", "GIF8")))
}

func parseDisplay(s *Settings, text string) error {
	if s.Display = text; !slices.Contains(Displays, text) {
		return errors.New("want one of " + strings.Join(Displays, ", "))
	}
	return nil
}
