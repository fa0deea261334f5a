package clock

import (
	"testing"
	"time"
)

// The least step is taken from many, so a busy machine cannot fail this.
func TestTheClockMovesInFineSteps(t *testing.T) {
	least := time.Hour
	for range 1000 {
		before, after := Now(), Now()
		for after == before {
			after = Now()
		}
		least = min(least, after-before)
	}
	if least <= 0 || least > 50*time.Microsecond {
		t.Fatalf("the least step is %v", least)
	}
}
