package sysmem

import (
	"os"
	"runtime"
	"testing"
)

func touch(bytes int) {
	pages := make([]byte, bytes)
	for at := 0; at < bytes; at += 4096 {
		pages[at] = 1
	}
	runtime.KeepAlive(pages)
}

func TestPeakCountsItsOwnWorkAndNotEarlierGarbage(t *testing.T) {
	const large = 128 << 20
	stop := StartPeak()
	touch(large)
	first := stop()
	second := StartPeak()()
	if first < large || second <= 0 || second > first-large/2 {
		t.Fatalf("peaks of %d bytes around %d of work, and then %d around none", first, large, second)
	}
}

func TestPeakOfOverlappingMeasurements(t *testing.T) {
	for _, refused := range []bool{false, true} {
		now, mark := int64(10), int64(500)
		meter := peakMeter{read: func() (int64, int64) { return now, mark }, reset: func() error {
			if refused {
				return os.ErrPermission
			}
			mark = now
			return nil
		}}
		outer := meter.start()
		now, mark = 20, 900
		inner := meter.start()
		now, mark = 30, max(mark, 40)
		want := map[bool]int64{false: 40, true: 30}[refused]
		if gotInner, gotOuter := inner(), outer(); gotInner != want || gotOuter != 900 {
			t.Errorf("reset refused %v: peaks %d and %d, want %d and 900", refused, gotInner, gotOuter, want)
		}
	}
}
