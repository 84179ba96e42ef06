// Package front says what package frontend needs to know of a machine.
package front

import (
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/frontend/internal/asm"
)

// An End is one machine's front end.
type End struct {
	// Title is what the manual calls the machine, and Names what --machine calls each revision.
	Title string
	Names []string
	// Magic starts a binary. If Headerless is set, a file with the binary extension need not have it.
	Magic      string
	Headerless bool
	// Source and Binary are the usual extensions.
	Source, Binary string

	// Fit judges a source. FitBinary judges a binary, and is only needed where another machine has the same magic.
	Fit       func(source *asm.Source, extension string) asm.Fit
	FitBinary func([]byte) asm.Fit

	// Language, unless it is empty, is the extension of sources that Compile takes.
	Language string
	Compile  func(*asm.Source, guest.Options) *guest.Program

	Assemble    func(*asm.Source, guest.Options) *guest.Program
	Read        func([]byte, guest.Options) (*guest.Program, error)
	Write       func(*guest.Program) []byte
	Disassemble func(*guest.Program) string
	Lift        func(*guest.Program, guest.LiftOptions) *guest.Lifted
}

// Family returns the machine's name without a revision.
func (e *End) Family() string { return strings.ToLower(e.Title) }
