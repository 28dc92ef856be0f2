//go:build race

package a83

import "time"

// A rig runs on one goroutine, so the race detector has nothing to find in the
// whole hour, and makes it several times slower. The ordinary run has all of it.
func init() { soak = 3 * time.Minute }
