package ledger

import (
	"slices"
	"testing"

	"github.com/grouprr/grouprr/internal/keyed"
)

// An audit sees only a watched source, so what it finds holds for a trial only if watching changes no draw.
func TestWatchingChangesNoNoiseOfARow(t *testing.T) {
	noise, stream := keyed.NewGeometric(0.1).Tabulated(), keyed.New(1, keyed.Answer).Stream()
	values := slices.Repeat([]int32{-3, 0, 1, 40}, 250)
	unwatched, watched, book := NewSource(stream), NewSource(stream), new(Book)
	watched.Watch(book)
	got, want := slices.Clone(values), slices.Clone(values)
	unwatched.AddGeometricTo(want, noise)
	watched.AddGeometricTo(got, noise)
	if !slices.Equal(got, want) || watched.stream != unwatched.stream {
		t.Error("a watched source draws other noise")
	}
	for x, value := range values {
		entry := Entry{Law: Geometric, Value: float64(value), Scale: noise.Scale(), Outcome: float64(want[x])}
		if book.Entries[x] != entry {
			t.Fatalf("entry %d is %+v, want %+v", x, book.Entries[x], entry)
		}
	}
}
