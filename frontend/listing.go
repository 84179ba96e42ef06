package frontend

import (
	"fmt"
	"strings"

	"github.com/vm2go/vm2go/frontend/guest"
	"github.com/vm2go/vm2go/runtime/engine"
	"github.com/vm2go/vm2go/runtime/host"
)

// Listing returns each line of a source with the address and the bytes that it makes. A compiled source is listed as its assembly.
func Listing(program *guest.Program, data []byte) string {
	const row, mostRows = 8, 4
	lines, placed := SourceLines(data), program.Placed
	if c := program.Compiled; c != nil {
		lines, placed = SourceLines([]byte(c.Assembly)), c.Placed
	}
	// A macro or an include makes many instructions of one line.
	spans := map[int][]engine.Span{}
	for i, line := range placed {
		span := engine.Span{Start: line.Addr, End: uint64(len(program.Image.Bytes))}
		if i+1 < len(placed) {
			span.End = placed[i+1].Addr
		}
		spans[line.Number] = append(spans[line.Number], span)
	}
	var out strings.Builder
	for i, line := range lines {
		var rows []string
		for _, span := range spans[i+1] {
			for at := span.Start; at < span.End; at += row {
				if at-span.Start == row*mostRows {
					rows = append(rows, fmt.Sprintf("      and %d more", span.End-at))
					break
				}
				rows = append(rows, fmt.Sprintf("%04X  % X", at, program.Image.Bytes[at:min(at+row, span.End)]))
			}
		}
		rows = append(rows, "")
		text := host.Printable(strings.ReplaceAll(line, "\t", "    "))
		out.WriteString(strings.TrimRight(fmt.Sprintf("%-29s %5d  %s", rows[0], i+1, text), " ") + "\n")
		out.WriteString(strings.Join(rows[1:], "\n"))
	}
	return out.String()
}
