package bucketcode

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func TestEveryBeginningOfAStreamReadsBack(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		smallOrAny := rapid.OneOf(rapid.Int32Range(-3, 3), rapid.Int32Range(-math.MaxInt32, math.MaxInt32))
		buckets := rapid.SliceOfN(smallOrAny, 0, 60).Draw(rt, "buckets")
		var writer, reader Stream
		writer.Write(nil)
		for end := 0; end <= len(buckets); end++ {
			data := writer.Finish()
			reader.Read(data)
			for at, want := range buckets[:end] {
				if got := reader.Bucket(at%Kinds, 0); got != want {
					rt.Fatalf("bucket %d of %d is %d, want %d", at, end, got, want)
				}
			}
			if !reader.Finished() || len(data) != writer.Len() {
				rt.Fatalf("%d buckets in %d bytes do not end where they should", end, len(data))
			}
			if end < len(buckets) {
				writer.Bucket(end%Kinds, buckets[end])
			}
		}
	})
}

// Rows are long enough to fill several batches, and streams to reach the point where old bits are forgotten.
func TestSizerEqualsStream(t *testing.T) {
	var stream Stream
	var sizer Sizer
	random := protocol.NewRandom(1)
	for _, largest := range []int{0, 1, 5, largestTabulated + 1, 5000, math.MaxInt32 / 3} {
		stream.Write(nil)
		sizer.Reset()
		for length := range 200 {
			kind, unit, size := random.Below(Kinds), 1+random.Below(3), uint32(random.Uint64()>>(33+length%31))
			row := make([]int32, length)
			for at := range row {
				row[at] = int32(unit * (random.Below(2*largest+1) - largest))
			}
			for _, w := range []Writer{&stream, &sizer} {
				w.WriteSize(kind, size)
				w.WriteBuckets(kind, row, int32(unit))
			}
			if sizer.Len() != stream.Len() || sizer.low != stream.low || sizer.high != stream.high {
				t.Fatalf("buckets up to %d, row %d: %d bytes and %x..%x, want %d and %x..%x",
					largest, length, sizer.Len(), sizer.low, sizer.high, stream.Len(), stream.low, stream.high)
			}
		}
	}
}

// The entropy is that of the two-sided geometric distribution, from its formula.
func TestSizeIsNearTheEntropyAtAnyScale(t *testing.T) {
	const count = 20000
	for _, eta := range []float64{4.5, 1.8, 0.45, 0.045, 1e-4} {
		var s Stream
		s.Write(nil)
		random, information := protocol.NewRandom(1), 0.0
		for range count {
			bucket := random.Geometric(eta)
			s.Bucket(0, int32(bucket))
			information += (eta*math.Abs(bucket) - math.Log(math.Tanh(eta/2))) / math.Ln2 / 8
		}
		if ratio := float64(s.Len()) / information; ratio < 0.99 || ratio > 1.03 {
			t.Errorf("η = %v: %d bytes for %.0f of information", eta, s.Len(), information)
		}
	}
}
