package simd

import (
	"strings"
	"testing"
)

func TestParseAcceptsOnlyWhatRunsHere(t *testing.T) {
	defer func(before []Form) { available = before }(available)
	available = []Form{Go, AVX2}
	for name, want := range map[string]Form{"go": Go, "avx2": AVX2, "auto": preferred} {
		if got, err := Parse(name); got != want || err != nil {
			t.Errorf("%s: got %v and %v", name, got, err)
		}
	}
	refusals := map[string]string{
		"avx512": "so it must be one of auto, go, avx2",
		"neon":   "so it must be one of auto, go, avx2",
		"sse":    "one of auto, go, avx2, avx512, neon",
	}
	for name, want := range refusals {
		if _, err := Parse(name); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%s: error %v does not end in %q", name, err, want)
		}
	}
}
