package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/internal/simd"
)

func inEveryForm[T interface{ Run(string, func(T)) bool }](t T, run func(T)) {
	for _, form := range simd.Forms() {
		t.Run("form="+form.String(), func(t T) {
			defer simd.Use(form)()
			run(t)
		})
	}
}

func randomTags(n int, random *rand.Rand) Tags {
	tags := NewTags(n)
	for x := range n {
		tags.Set(x, Tag(random.Uint64()))
	}
	return tags
}

func randomWords(n int, random *rand.Rand) []uint64 {
	words := make([]uint64, n)
	for w := range words {
		words[w] = random.Uint64()
	}
	return words
}

func allOnes(words int) []uint64 { return slices.Repeat([]uint64{math.MaxUint64}, words) }

func TestFlipsAreFlipAtEveryLength(t *testing.T) {
	inEveryForm(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 1))
		for n := range 200 {
			for _, threshold := range []uint32{0, 1, 1 << 30, 1<<31 - 1, math.MaxUint32} {
				from, one := random.IntN(20), Tag(random.Uint64())
				tags, got := randomTags(from+n, random), randomWords((n+63)/64+1, random)
				want := slices.Clone(got) // its last word must stay as it is
				clear(want[:len(want)-1])
				flips := 0
				for x := range n {
					if Flip(tags.At(from+x), one, threshold) {
						want[x/64] |= 1 << (x % 64)
						flips++
					}
				}
				count := tags.Flips(got, one, from, from+n, threshold)
				if count != flips || !slices.Equal(got, want) {
					t.Fatalf("%d tags at threshold %d: %d flips %x, want %d flips %x",
						n, threshold, count, got, flips, want)
				}
			}
		}
	})
}

func TestOverlapsCountSharedBitsAtEveryLength(t *testing.T) {
	inEveryForm(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(2, 2))
		for words := 0; words <= 3*piece+Line; words += Line {
			for n := range 11 {
				stride := words + random.IntN(3)
				row, others := randomWords(words, random), randomWords(2*n*stride, random)
				if n%2 == 1 { // all ones, which fill the narrow counters the most
					row, others = allOnes(words), allOnes(len(others))
				}
				got := slices.Repeat([]uint32{7}, n+4)
				want, which := slices.Clone(got), make([]uint32, n)
				for x := range which {
					which[x] = uint32(2*x + random.IntN(2))
					for bit := range 64 * words {
						want[x] += uint32(row[bit/64] & others[int(which[x])*stride+bit/64] >> (bit % 64) & 1)
					}
				}
				Overlaps(got, row, others, stride, which)
				if !slices.Equal(got, want) {
					t.Fatalf("%d rows of %d words: %v, want %v", n, words, got, want)
				}
			}
		}
	})
}

func TestPairOverlapsCountSharedBitsAtEveryLength(t *testing.T) {
	random, strip := rand.New(rand.NewPCG(4, 4)), make(Strip, 5)
	for i := range strip {
		copy(strip[i][:], randomWords(StripWords, random))
	}
	copy(strip[0][:], allOnes(StripWords)) // which fills the narrow counters the most
	inEveryForm(t, func(t *testing.T) {
		for n := range 4 * lookAhead {
			got, upper, lower := slices.Repeat([]uint32{7}, n+4), make([]uint32, n), make([]uint32, n)
			want := slices.Clone(got)
			for x := range n {
				upper[x], lower[x] = random.Uint32N(5), random.Uint32N(5)
				for bit := range 64 * StripWords {
					want[x] += uint32(strip[upper[x]][bit/64] & strip[lower[x]][bit/64] >> (bit % 64) & 1)
				}
			}
			strip.PairOverlaps(got[:n], upper, lower)
			if !slices.Equal(got, want) {
				t.Fatalf("%d pairs: %v, want %v", n, got, want)
			}
		}
	})
}

func TestTallyCountsEachColumnAtEveryLength(t *testing.T) {
	inEveryForm(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(6, 6))
		var tally Tally // which must forget each count before the next
		for _, n := range append([]int{4096, 1001, 512, 511, 256}, random.Perm(80)...) {
			rows, mask := make([]Cut, 2*n), (*Cut)(randomWords(Line, random))
			for i := range rows {
				rows[i] = Cut(randomWords(Line, random))
				if n%4 == 0 { // all ones, which carry the furthest
					rows[i] = Cut(allOnes(Line))
				}
			}
			var got, want [LineBits]uint32
			which, sum := make([]uint32, n), 0
			for x := range which {
				which[x] = uint32(2*x + random.IntN(2))
				for column := range want {
					bit := rows[which[x]][column/64] >> (column % 64) & 1
					want[column] += uint32(bit)
					sum += int(bit & (mask[column/64] >> (column % 64)))
				}
			}
			got[0] = 7
			tally.Count(rows, which)
			tally.Unpack(&got)
			if got != want || tally.Sum(mask) != sum {
				t.Fatalf("%d rows: the counts %v with the sum %d, want %v with %d", n, got, tally.Sum(mask), want, sum)
			}
		}
	})
}

func TestTallyCountsBeyondTwoBytes(t *testing.T) {
	const n = 1<<16 + 1<<8 + 1
	inEveryForm(t, func(t *testing.T) {
		var tally Tally
		var got [LineBits]uint32
		tally.Count([]Cut{{1}}, make([]uint32, n)) // one row, n times
		tally.Unpack(&got)
		if sum := tally.Sum(&Cut{1}); got != [LineBits]uint32{n} || sum != n {
			t.Errorf("the counts %v with the sum %d, want %d in the first column", got, sum, n)
		}
	})
}

func TestAddSelectedAddsInOrderAtEveryLength(t *testing.T) {
	random, terms := rand.New(rand.NewPCG(5, 5)), make([]Lanes, 64*2*Line)
	for k := range terms {
		for lane := range terms[k] {
			terms[k][lane] = float32(random.NormFloat64())
		}
	}
	inEveryForm(t, func(t *testing.T) {
		for words := range 2*Line + 1 {
			row := randomWords(words, random)
			for w := range row {
				row[w] = []uint64{row[w], 0, math.MaxUint64, 1, 1 << 63}[random.IntN(5)]
			}
			got := [3]Lanes(terms) // the outer two must stay as they are
			want := got
			for k := range 64 * words {
				for lane, term := range terms[k] {
					want[1][lane] += term * float32(row[k/64]>>(k%64)&1)
				}
			}
			got[1].AddSelected(terms, row)
			if got != want {
				t.Fatalf("the row %x gives %v, want %v", row, got, want)
			}
		}
	})
}

// The estimators multiply flips that share coins and places, and a rectangle of four is where a weak hash would show.
// The sum over all rectangles of the product of their centred flips has mean 0, and its terms are uncorrelated.
func TestFlipsAroundRectanglesAreIndependent(t *testing.T) {
	const n, draws = 1024, 8
	random := rand.New(rand.NewPCG(3, 3))
	var sum float64
	for range draws {
		places, rows, before := randomTags(n, random), make([]uint64, n*n/64), []uint32{}
		for i := range n {
			row, shared := rows[i*n/64:][:n/64], make([]uint32, i)
			ones := places.Flips(row, Tag(random.Uint64()), 0, n, 1<<31)
			Overlaps(shared, row, rows, n/64, before)
			for j, both := range shared {
				agreement := float64(n - 2*(ones+Ones(rows[j*n/64:][:n/64])-2*int(both)))
				sum += (agreement*agreement - n) / 2
			}
			before = append(before, uint32(i))
		}
	}
	if z := sum / (n * (n - 1) / 2 * math.Sqrt(draws)); math.Abs(z) > 4.5 { // once in 10⁵ by chance
		t.Errorf("the rectangles sum to %.1f standard deviations", z)
	}
}

func BenchmarkFlips(b *testing.B) {
	const n = 2048
	tags, words := randomTags(n, rand.New(rand.NewPCG(1, 1))), make([]uint64, n/64)
	inEveryForm(b, func(b *testing.B) {
		for b.Loop() {
			tags.Flips(words, 1, 0, n, 1<<30)
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N)/n, "ns/bit")
	})
}

func BenchmarkOverlaps(b *testing.B) {
	const n = 512
	rows, counts, which := randomWords(n*piece, rand.New(rand.NewPCG(1, 1))), make([]uint32, n), make([]uint32, n)
	for x := range which {
		which[x] = uint32(x)
	}
	inEveryForm(b, func(b *testing.B) {
		for b.Loop() {
			Overlaps(counts, rows[:piece], rows, piece, which)
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(n*piece/Line), "ns/line")
	})
}
