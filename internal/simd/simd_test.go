package simd

import (
	"strings"
	"testing"
)

func TestParseAcceptsOnlyWhatRunsHere(t *testing.T) {
	defer func(before Form) { widest = before }(widest)
	widest = AVX2
	for name, want := range map[string]Form{"go": Go, "avx2": AVX2, "auto": preferred} {
		if got, err := Parse(name); got != want || err != nil {
			t.Errorf("%s: got %v and %v", name, got, err)
		}
	}
	for name, want := range map[string]string{"avx512": "so it must be one of auto, go, avx2", "neon": "one of auto, go, avx2, avx512"} {
		if _, err := Parse(name); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%s: error %v does not end in %q", name, err, want)
		}
	}
}
