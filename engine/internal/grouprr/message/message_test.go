package message

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

var everything = Format{true, true, true, true}

func TestDownloadHeadersRoundTripAndRefuseTruncation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		degrees := rapid.SliceOfN(rapid.OneOf(rapid.Int32Range(-50, 300), rapid.Int32()), 0, 300).Draw(t, "degrees")
		limit := release.Limit{Keep: rapid.IntRange(0, 1e6).Draw(t, "D"), Bound: 7}
		header := everything.Download(nil, limit, degrees)
		if gotLimit, got, err := everything.ParseDownload(header, len(degrees)); err != nil || gotLimit != limit || !slices.Equal(got, degrees) {
			t.Fatalf("got %v, %v, %v", gotLimit, got, err)
		}
		for _, damaged := range [][]byte{header[:rapid.IntRange(0, len(header)-1).Draw(t, "cut")], append(header, 0)} {
			if _, _, err := everything.ParseDownload(damaged, len(degrees)); err == nil {
				t.Fatalf("accepted %d bytes for %d", len(damaged), len(header))
			}
		}
	})
}
