// Package words holds the wording that several commands share.
package words

import "fmt"

// Count returns a number with a noun that takes an s in the plural.
func Count[N int | uint64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
