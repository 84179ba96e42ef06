package profile

import (
	"fmt"
	"reflect"
	"runtime"
	"strconv"
	"strings"
)

// LinesVariable lists places in the executable, as distances from the address in
// the file beside a profile. If it is set, the executable only prints, for each,
// the line of the machine instruction before it.
const LinesVariable = "VM2GO_PROFILE_LINES"

// AnchorSuffix follows a profile's path to name that file.
const AnchorSuffix = ".anchor"

func anchor() uintptr { return reflect.ValueOf(strconv.Itoa).Pointer() }

func printLines(distances string) {
	for distance := range strings.FieldsSeq(distances) {
		n, _ := strconv.Atoi(distance) // Anything else gives a line of no use.
		// Go takes these for return addresses, and only looks through inlined calls if another follows.
		frames := runtime.CallersFrames([]uintptr{anchor() + uintptr(n), anchor() + 1})
		frame, more := frames.Next()
		for frame.Func == nil && more {
			frame, more = frames.Next()
		}
		fmt.Println(frame.Line)
	}
}
