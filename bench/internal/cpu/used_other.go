//go:build !unix && !windows

package cpu

import "time"

func used() time.Duration { return 0 }
