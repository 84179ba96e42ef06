package backend

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/vm2go/vm2go/backend/internal/gocode"
	"github.com/vm2go/vm2go/runtime/engine"
)

// imageVar names the variable that holds a guest's image.
const imageVar = "guestImage"

// imageDeclaration returns the variable for an image.
func (p *part) imageDeclaration(name string, image *engine.Image) string {
	text := strconv.Quote
	bytes := ""
	if p.raw {
		bytes = text(image.Bytes) // One literal is the quickest to compile.
	} else {
		text = func(s string) string { return gocode.Wrapped(gocode.Text(s)) }
		bytes = p.layOut(image)
	}
	var out strings.Builder
	fmt.Fprintf(&out, "// %s is what the machine is loaded with.\nvar %[1]s = engine.Image{\n", name)
	fmt.Fprintf(&out, "Bytes: %s,\nEntry: %s,\nRevision: %d,\n", bytes, gocode.Address(image.Entry), image.Revision)
	if image.Data != "" {
		fmt.Fprintf(&out, "Data: %s,\nName: %s,\n", text(image.Data), text(image.Name))
	}
	fmt.Fprintf(&out, "Original: %t,\nWordIO: %t,\nMaxSteps: %d,\n", image.Original, image.WordIO, image.MaxSteps)
	fmt.Fprintf(&out, "Source: %s,\nLines: %s,\n", text(image.Source), text(string(image.Lines)))
	return out.String() + "Symbols: " + symbolsLiteral(image.Symbols) + ",\n}\n"
}

func symbolsLiteral(symbols []engine.Symbol) string {
	var out strings.Builder
	for _, symbol := range symbols {
		out.WriteString(gocode.Wrapped(fmt.Sprintf("{Addr: %s, Name: %s},", gocode.Address(symbol.Addr), gocode.Text(symbol.Name))) + "\n")
	}
	return "engine.SymbolTable{\n" + out.String() + "}"
}

// layOut returns an image's bytes, piece by piece under their labels.
func (p *part) layOut(image *engine.Image) string {
	var out strings.Builder
	size := uint64(len(image.Bytes))
	fmt.Fprintf(&out, "engine.Lay(%s, []engine.Piece{\n", gocode.Address(size))
	symbols := image.Symbols
	for start := uint64(0); start < size; {
		for len(symbols) > 0 && symbols[0].Addr <= start {
			symbols = symbols[1:]
		}
		end := size
		if len(symbols) > 0 {
			end = min(symbols[0].Addr, size)
		}
		address := p.Global
		if label := image.Symbols.Name(start); !p.IsGlobal(start) {
			address = gocode.Address
			if label != "" {
				out.WriteString(gocode.Comment(label+":") + "\n")
			}
		}
		for _, piece := range nonzeroPieces(image.Bytes, start, end) {
			out.WriteString(gocode.Wrapped(fmt.Sprintf("{At: %s, Bytes: %s},", address(piece.At), gocode.Text(piece.Bytes))) + "\n")
		}
		start = end
	}
	return out.String() + "})"
}

// nonzeroPieces returns the bytes from start up to end, without long runs of zeros. The first piece is at start.
func nonzeroPieces(bytes string, start, end uint64) (pieces []engine.Piece) {
	gap := strings.Repeat("\x00", 16)
	for at := start; at < end; {
		rest := bytes[at:end]
		kept, _, _ := strings.Cut(rest, gap)
		pieces = append(pieces, engine.Piece{At: at, Bytes: kept})
		at = end - uint64(len(strings.TrimLeft(rest[len(kept):], "\x00")))
	}
	return pieces
}
