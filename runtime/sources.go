// Package runtime carries the source of the packages beneath it, which hold
// everything that a running guest needs. The back end copies them into each
// module it writes, so they import only the standard library and each other.
package runtime

import "embed"

// Sources holds the packages beneath this one, by folder.
//
//go:embed */*.go */*.html */*.js
var Sources embed.FS
