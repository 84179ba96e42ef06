package host

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// ErrFinished ends a run normally: the guest halted or drew its last frame.
var ErrFinished = errors.New("the guest has finished")

// A Limit ends a run that reached one of its limits.
type Limit struct {
	// Flag names the limit as the command line does, such as "--max-steps".
	Flag string
	// Reason says what happened.
	Reason string
}

func (l *Limit) Error() string { return l.Reason + " (" + l.Flag + ")" }

// StepLimit is the end of a run that has executed all the steps it may.
func StepLimit(steps uint64) *Limit {
	return &Limit{"--max-steps", fmt.Sprintf("stopped after %d instructions", steps)}
}

// IsStepLimit reports whether a run ended at its step limit.
func IsStepLimit(end error) bool {
	var limit *Limit
	return errors.As(end, &limit) && limit.Flag == StepLimit(0).Flag
}

// TimeLimit is the end of a run that has taken all the time it may.
func TimeLimit(timeout time.Duration) *Limit {
	return &Limit{"--timeout", fmt.Sprintf("stopped after %v", timeout)}
}

func memoryLimit(asked, most uint64) *Limit {
	return &Limit{"--max-memory", fmt.Sprintf("the guest asked for %d bytes of memory, and may have %d", asked, most)}
}

// OutOfMemory is the end of a run whose guest has asked for more than the system will give.
func OutOfMemory(asked uint64) *Limit {
	return &Limit{"--max-memory", fmt.Sprintf("the guest asked for %d bytes of memory, and the system will not give that much", asked)}
}

// Cause drops the operation and path from a file system error, for messages
// that name the file themselves.
func Cause(err error) error {
	var inPath *fs.PathError
	if errors.As(err, &inPath) {
		return inPath.Err
	}
	return err
}

// Printable escapes whatever in a guest's text could drive a terminal or break
// a line: control characters, invisible ones and bytes that are not UTF-8.
func Printable(text string) string {
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if unicode.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
			b.WriteRune(r)
		} else {
			quoted := strconv.QuoteToASCII(text[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		}
		text = text[size:]
	}
	return b.String()
}

// A Status ends a run whose guest has asked for an exit status other than 0.
type Status uint8

func (s Status) Error() string { return fmt.Sprint("the guest exited with status ", uint8(s)) }
