package kernel

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/internal/simd"
)

// definition is the signed cap with no lanes, no reserve and no handing back.
func definition(d int, allowance int64, term func(j, k int) int64) (t Totals) {
	left := slices.Repeat([][2]int64{{allowance, allowance}}, d)
	for k := range d {
		for j := range k {
			x, side := term(j, k), 0
			if x < 0 {
				side = 1
			}
			counted := min(max(x, -x), left[j][side], left[k][side])
			left[j][side] -= counted
			left[k][side] -= counted
			t.Raw += float64(x)
			t.Capped += math.Copysign(float64(counted), float64(x))
		}
	}
	return t
}

// eachCase gives check a list of every length around the boundaries of vectors and blocks, and each of the sizes of
// bucket. A list also has a row of every shorter length.
func eachCase(t *testing.T, sizes []int, check func(t *testing.T, random *rand.Rand, list []uint32, size int)) {
	lengths := []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 18, 31, 32, 33, 34, 49, 63, 64, 65, 66, 97, 150}
	for _, form := range simd.Forms() {
		t.Run(form.String(), func(t *testing.T) {
			defer simd.Use(form)()
			random := rand.New(rand.NewPCG(1, 2))
			for _, d := range lengths {
				list := make([]uint32, d)
				for at := range list {
					list[at] = uint32(at)
				}
				for _, size := range sizes {
					check(t, random, list, size)
				}
			}
		})
	}
}

// canary fills the memory around what a kernel may write. As an allowance, it would be used up by a stray lane.
const canary = 0x5a5a

// fence gives a ledger room for a list between two blocks of canaries, and returns a check that those are whole.
func fence[T lane](l *ledger[T], neighbors int) (intact func() bool) {
	canaries := [blockSize]T(slices.Repeat([]T{canary}, blockSize))
	post := block[T]{left: [2][blockSize]T{canaries, canaries}, counted: canaries}
	all := slices.Repeat([]block[T]{post}, (neighbors+blockSize-1)/blockSize+2)
	l.blocks = all[1:1]
	return func() bool { return all[0] == post && all[len(all)-1] == post }
}

// allowances run from none to unlimited, through those that bind now and then, which for large buckets are beyond a lane.
func allowances(d int, term int64) []int64 {
	load := int64(d) * term
	return []int64{0, 1, term, load / 8, load / 4, load / 3, 1 << 62}
}

func randomBuckets(random *rand.Rand, count, size int) []int32 {
	buckets := make([]int32, count)
	for t := range buckets {
		buckets[t] = int32(random.IntN(2*size+1) - size)
	}
	buckets[random.IntN(count)] = int32(size * (1 - 2*random.IntN(2)))
	return buckets
}

func TestTrianglesEqualTheDefinition(t *testing.T) {
	var scratch Triangles
	sizes := []int{0, 3, 127, 128, 2000, LargestBucket}
	eachCase(t, sizes, func(t *testing.T, random *rand.Rand, list []uint32, size int) {
		d := len(list)
		rows, hashes, prints := make([][]int32, d), make([]Hash, d), make([]uint32, d)
		for k := range d {
			logBuckets := random.IntN([]int{6, 10, 10, bits.Len(MostBuckets)}[k%4])
			rows[k], hashes[k] = randomBuckets(random, 1<<logBuckets, size), NewHash(random.Uint64())
			prints[k] = random.Uint32()
			if k%9 == 0 {
				prints[k] = 0 // whose word is 0, and still has a sign
			}
		}
		table := NewTable(d)
		for k := range d {
			table.Shape(k, len(rows[k]), size)
		}
		table.Allocate()
		for k := range d {
			table.Put(k, prints[k], hashes[k], rows[k])
		}
		for _, allowance := range allowances(d, int64(size)) {
			want := definition(d, allowance, func(j, k int) int64 {
				bucket, sign := hashes[k].Place(prints[j], uint8(bits.Len(uint(len(rows[k])))-1))
				return int64(sign * rows[k][bucket])
			})
			intact := fence(&scratch.ledger, d)
			if got := scratch.Count(t.Context(), table, list, allowance); got != want || !intact() {
				t.Fatalf("%d neighbours, buckets up to %d, allowance %d: got %v, want %v; canaries whole: %v",
					d, size, allowance, got, want, intact())
			}
		}
	})
}

func TestCyclesEqualTheDefinition(t *testing.T) {
	var scratch Cycles
	eachCase(t, []int{0, 5, 5000, 23170}, func(t *testing.T, random *rand.Rand, list []uint32, size int) {
		d, buckets := len(list), min(1+random.IntN(19), LargestNorm/max(1, size*size))
		own := random.Int32N(2)
		rows, vectors := make([][]int32, d), NewVectors(d, buckets, int64(buckets*size*size), own)
		for k := range d {
			rows[k] = randomBuckets(random, buckets, size)
			vectors.Put(k, rows[k])
		}
		for _, allowance := range allowances(d, int64(size*size+1)) {
			want := definition(d, allowance, func(j, k int) int64 {
				product := -int64(own)
				for x := range buckets {
					product += int64(rows[j][x]) * int64(rows[k][x])
				}
				return product
			})
			intact := fence(&scratch.ledger, d)
			if got := scratch.Count(t.Context(), vectors, list, allowance); got != want || !intact() {
				t.Fatalf("%d neighbours, %d buckets up to %d, allowance %d: got %v, want %v; canaries whole: %v",
					d, buckets, size, allowance, got, want, intact())
			}
		}
	})
}

// An estimate is unbiased if two nodes' signs are independent of whether they share a bucket. That follows if every
// bucket and sign is equally likely, which is checked over all words.
func TestPlacesAreExactlyUniform(t *testing.T) {
	for logBuckets := range uint8(bits.Len(MostBuckets)) {
		hash, seen := NewHash(0x9e3779b97f4a7c14*uint64(logBuckets)), make([]int, 2<<logBuckets)
		for low := range uint32(1 << 16) {
			bucket, sign := hash.Place(12345<<16|low, logBuckets)
			seen[2*bucket+int(sign+1)/2]++
		}
		if slices.Min(seen) != slices.Max(seen) {
			t.Errorf("%d buckets: from %d to %d words in a place", 1<<logBuckets, slices.Min(seen), slices.Max(seen))
		}
	}
}

// BenchmarkKernel times a user with 1,000 neighbours whose rows are all alike, under an allowance that does not bind.
func BenchmarkKernel(b *testing.B) {
	const d = 1000
	random, list, prints := rand.New(rand.NewPCG(1, 2)), make([]uint32, d), make([]uint32, d)
	for k := range list {
		list[k], prints[k] = uint32(k), random.Uint32()
	}
	each := func(name string, prepare func() (count func())) {
		for _, form := range simd.Forms() {
			b.Run("name="+name+"/form="+form.String(), func(b *testing.B) {
				defer simd.Use(form)()
				count := prepare()
				for b.Loop() {
					count()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*d*(d-1)/2), "ns/pair")
			})
		}
	}
	for _, buckets := range []int{16, 64, 128, 256, 1024} {
		each(fmt.Sprint("triangles", buckets), func() func() {
			var scratch Triangles
			table := NewTable(d)
			for k := range d {
				table.Shape(k, buckets, 12)
			}
			table.Allocate()
			for k := range d {
				table.Put(k, prints[k], NewHash(random.Uint64()), randomBuckets(random, buckets, 12))
			}
			return func() { scratch.Count(b.Context(), table, list, 12*d) }
		})
	}
	var scratch Cycles
	vectors := NewVectors(d, 16, 16*12*12, 1)
	for k := range d {
		vectors.Put(k, randomBuckets(random, 16, 12))
	}
	each("cycles16", func() func() { return func() { scratch.Count(b.Context(), vectors, list, 1<<30) } })
}
