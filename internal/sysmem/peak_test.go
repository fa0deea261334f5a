package sysmem

import (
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
	stop := StartPeak(false)
	touch(large)
	first := stop()
	second := StartPeak(false)()
	if first < large || second <= 0 || second > first-large/2 {
		t.Fatalf("peaks of %d bytes around %d of work, and then %d around none", first, large, second)
	}
}

func TestARepeatKeepsItsPages(t *testing.T) {
	const large = 128 << 20
	stop := StartPeak(false)
	touch(large)
	if first, second := stop(), StartPeak(true)(); second < first-large/2 {
		t.Fatalf("a repeat began at %d bytes, after a peak of %d", second, first)
	}
}

func TestAMarkCountsOnlyIfItRose(t *testing.T) {
	for later, want := range map[int64]int64{500: 30, 900: 900} {
		now, mark := int64(10), int64(500)
		stop := startPeak(func() (int64, int64) { return now, mark })
		if now, mark = 30, later; stop() != want {
			t.Errorf("with the mark at %d, the peak is %d", later, stop())
		}
	}
}
