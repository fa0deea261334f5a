// Package clock times intervals of microseconds. On Windows time.Now cannot: it moves in steps of half a
// millisecond or more.
package clock

import "time"

// Now returns the time since a fixed moment, on a clock that never runs backwards.
func Now() time.Duration { return now() }
