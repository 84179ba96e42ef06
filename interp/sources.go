// Package interp carries the source of the reference interpreters beneath it,
// one a machine. They execute guest bytes, never IR, so they check the lifters
// too. Every translated program links its machine's interpreter as a fallback.
package interp

import "embed"

// Sources holds the packages beneath this one, by folder.
//
//go:embed */*.go
var Sources embed.FS
