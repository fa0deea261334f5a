//go:build !purego

package simd

import (
	"testing"

	"github.com/klauspost/cpuid/v2"
)

func TestProcessorsThatSplitAVX512AreNotFullWidth(t *testing.T) {
	for name, c := range map[string]struct {
		vendor        cpuid.Vendor
		family, model int
		want          bool
	}{
		"Skylake Xeon": {cpuid.Intel, 6, 0x55, true}, "Zen 4 EPYC": {cpuid.AMD, 0x19, 0x11, false},
		"Zen 5 EPYC": {cpuid.AMD, 0x1a, 0x02, true}, "Zen 5 desktop": {cpuid.AMD, 0x1a, 0x44, true},
		"Zen 5 laptop": {cpuid.AMD, 0x1a, 0x24, false}, "Centaur": {cpuid.VIA, 6, 0x47, false},
	} {
		if got := fullWidth(c.vendor, c.family, c.model); got != c.want {
			t.Errorf("%s: full width is %v", name, got)
		}
	}
}
