package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/internal/simd"
)

const canary = 0xdeadbeef

// guarded returns n values with exactly Slack to spare, and fails the test if anything beyond is written.
func guarded(t *testing.T, n int, value func(x int) uint32) []uint32 {
	space := slices.Repeat([]uint32{canary}, n+Slack+8)
	for x := range n {
		space[x] = value(x)
	}
	t.Cleanup(func() {
		if slices.ContainsFunc(space[n+Slack:], func(v uint32) bool { return v != canary }) {
			t.Errorf("a kernel wrote beyond the slack of %d values", n)
		}
	})
	return space[: n : n+Slack]
}

func index(x int) uint32 { return uint32(x) }

// inEachForm runs check for the Go and the vector forms.
func inEachForm(t *testing.T, check func(t *testing.T)) {
	for _, form := range simd.Forms() {
		undo := simd.Use(form)
		t.Run(form.String(), check)
		undo()
	}
}

// eachForm is inEachForm on every length around the vector boundaries.
func eachForm(t *testing.T, check func(t *testing.T, random *rand.Rand, n int)) {
	inEachForm(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		for n := range 70 {
			check(t, random, n)
		}
		for _, n := range []int{255, 256, 257, 264, lazyChunk, lazyChunk + 1, 5000} {
			check(t, random, n)
		}
	})
}

func equal(t *testing.T, what string, got, want []uint32) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func TestGroupsEqualTheDefinition(t *testing.T) {
	primes := []int{2, 3, 17, 4049, 107621, 131071, 262139, 1048573, 1048583, 4000037, 8388593, 8388617, 1000000007}
	eachForm(t, func(t *testing.T, random *rand.Rand, n int) {
		for _, p := range primes {
			groups := []int{2, min(3, p), p, max(2, (p+9)/10), 2 + random.IntN(p-1)}[random.IntN(5)]
			moduli := NewModuli(p, groups)
			for _, theta := range []int{1, p / 2, p/2 + 1, p - 1, 1 + random.IntN(p-1), 1 + random.IntN(p-1)} {
				phi := []int{0, p - 1, random.IntN(p)}[random.IntN(3)]
				hash, coin := moduli.Hash(theta, phi), NewKey(random.Uint64()).Coin(7, random.Uint32())
				ids := guarded(t, n, func(x int) uint32 { return uint32(p - 1 - random.IntN(p)>>(x%2*4)) })
				var want, wantAt, wantKept []uint32
				for x, id := range ids {
					group := uint32((theta*int(id) + phi) % p % groups)
					if want = append(want, group); coin.Toss(group) {
						wantAt, wantKept = append(wantAt, uint32(x)), append(wantKept, group)
					}
				}
				at, out := guarded(t, n, index), guarded(t, n, index)
				equal(t, "groups", moduli.Groups(&hash, ids, out), want)
				kept := moduli.KeptGroups(&hash, &coin, ids, at, out)
				equal(t, "kept indices", at[:kept], wantAt)
				equal(t, "kept groups", out[:kept], wantKept)
			}
		}
	})
}

// Each way of reducing is least accurate at the largest ids of its largest prime, so those are tried in full.
func TestGroupsAtTheEdgeOfTheFloatRange(t *testing.T) {
	const n = 1048573
	defer simd.Use(simd.Current())()
	for _, p := range []int{n, 8388593, 1<<30 - 35} {
		ids, want, out := guarded(t, n, func(x int) uint32 { return uint32(p - 1 - x) }), Buffer(nil, n), Buffer(nil, n)
		for trial, groups := range []int{2, 3, 5, 7, 1000, p/10 + 1, p/2 + 1, p} {
			moduli, theta, phi := NewModuli(p, groups), []int{p / 2, p - 1}[trial%2]-12345*trial, p-1-trial
			for x, id := range ids {
				want[x] = uint32((theta*int(id) + phi) % p % groups)
			}
			for _, form := range simd.Forms() {
				simd.Use(form)
				if hash := moduli.Hash(theta, phi); !slices.Equal(moduli.Groups(&hash, ids, out), want) {
					t.Fatalf("%v: p=%d, m=%d, θ=%d, φ=%d: wrong groups", form, p, groups, theta, phi)
				}
			}
		}
	}
}

// The table of cells is tightest for a prime just below a power of two.
func TestCellsAtTheEdgeOfTheTable(t *testing.T) {
	defer simd.Use(simd.Go)()
	for _, p := range []int{3, 8191, 131071, 262139} {
		ids, at, kept := guarded(t, p, index), Buffer(nil, p), Buffer(nil, p)
		moduli, theta, coin := NewModuli(p, p/10+2), p-p/3, NewKey(9).Coin(1, signBit)
		hash := moduli.Hash(theta, p-1)
		want := slices.DeleteFunc(slices.Clone(ids), func(id uint32) bool { return !coin.Toss(uint32((theta*int(id) + p - 1) % p % (p/10 + 2))) })
		if got := at[:moduli.KeptGroups(&hash, &coin, ids, at, kept)]; moduli.cells == nil || !slices.Equal(got, want) {
			t.Errorf("p=%d: kept %d ids by a table of %d cells, want %d", p, len(got), len(moduli.cells), len(want))
		}
	}
}

// randomRow returns a row whose lifted positions are a share of those that the noise leaves at zero.
func randomRow(random *rand.Rand, length int, density, share float64) (LazyRow, []uint32) {
	noise := NewKey(random.Uint64()).Coin(3, uint32(density*(1<<32)))
	var lifted, ones []uint32
	for position := range uint32(length) {
		lift := !noise.Toss(position) && float64(noise.Draw(position)) < (density+0.15)*(1<<32) && random.Float64() < share
		if lift {
			lifted = append(lifted, position)
		}
		if lift || noise.Toss(position) {
			ones = append(ones, position)
		}
	}
	return NewLazyRow(noise, lifted, make([]uint32, Slots(len(lifted)))), ones
}

func TestLazyAndDenseRowsEqualTheDefinition(t *testing.T) {
	eachForm(t, func(t *testing.T, random *rand.Rand, n int) {
		length := 1 + random.IntN(3000)
		lazy, ones := randomRow(random, length, []float64{0.001, 0.13, 0.5}[n%3], []float64{0, 0.1, 0.5, 1}[n%4])
		dense := make(DenseRow, (length+63)/64)
		lazy.Unpack(length, dense)
		equal(t, "ones", dense.Ones(guarded(t, len(ones), index)), ones)

		positions := guarded(t, n, func(int) uint32 { return uint32(random.IntN(length)) })
		var want []uint32
		for x, position := range positions {
			if slices.Contains(ones, position) {
				want = append(want, uint32(x))
			}
		}
		at := guarded(t, n, index)
		equal(t, "dense hits", dense.Hits(positions, at, guarded(t, n, index)), want)
		equal(t, "lazy hits, in place", lazy.Hits(positions, at, at), want)
	})
}

func TestKeepEqualsTheDefinition(t *testing.T) {
	eachForm(t, func(t *testing.T, random *rand.Rand, n int) {
		coin, positions := NewKey(random.Uint64()).Coin(9, random.Uint32()), guarded(t, n, func(int) uint32 { return random.Uint32() })
		want := slices.DeleteFunc(slices.Clone(positions), func(position uint32) bool { return !coin.Toss(position) })
		equal(t, "kept positions", coin.Keep(positions), want)
	})
}

func TestFloatKernelsEqualTheDefinition(t *testing.T) {
	eachForm(t, func(t *testing.T, random *rand.Rand, n int) {
		sums, x, counts := append(make([]float64, n), canary)[:n], make([]float64, n), make([]uint32, n)
		want, largest, low, high := make([]float64, n), 0.0, math.Inf(1), math.Inf(-1)
		for v := range x {
			sums[v], x[v], counts[v] = random.NormFloat64(), random.NormFloat64(), random.Uint32N(9)
			want[v] = sums[v] + float64(-1.7*x[v])
			value := float64(0.3*float64(counts[v])) - float64(5*x[v])
			largest, low, high = max(largest, math.Abs(want[v])), min(low, value), max(high, value)
		}
		if got := AddScaled(sums, -1.7, x); got != largest || !slices.Equal(sums[:n+1], append(want, canary)) {
			t.Fatalf("AddScaled of %d: largest %v, want %v", n, got, largest)
		}
		if gotLow, gotHigh := Span(counts, 0.3, x, 5); gotLow != low || gotHigh != high {
			t.Fatalf("Span of %d: got %v..%v, want %v..%v", n, gotLow, gotHigh, low, high)
		}
	})
}

// Pairs of draws that the protocol treats as independent must fill a 16×16 grid evenly. The statistic is
// χ² with 255 degrees of freedom; by the Laurent–Massart bounds it leaves the interval below with
// probability under 2·10⁻⁶ per case.
func TestDrawsArePairwiseIndependent(t *testing.T) {
	const side, expected, freedom = 1024, 1024 * 1024 / 256, 255
	x := math.Log(1e6)
	low, high := freedom-2*math.Sqrt(freedom*x), freedom+2*math.Sqrt(freedom*x)+2*x
	random := rand.New(rand.NewPCG(3, 4))
	key, other := NewKey(random.Uint64()), NewKey(random.Uint64())
	for name, c := range map[string]struct {
		key           Key
		rows, columns uint32
	}{
		"next position": {key, 0, 1}, "position 10 on": {key, 0, 10}, "position 4096 on": {key, 0, 4096}, "position 2¹⁶ on": {key, 0, 1 << 16},
		"next row": {key, 1, 0}, "next diagonal": {key, 1, 1}, "row 2¹⁶ on": {key, 1 << 16, 0}, "another key": {other, 0, 0},
	} {
		var grid [256]float64
		for row := range uint32(side) {
			for position := range uint32(side) {
				first := key.Coin(2*row, 0).Draw(3 * position)
				second := c.key.Coin(2*row+c.rows, 0).Draw(3*position + c.columns)
				grid[first>>28<<4|second>>28]++
			}
		}
		statistic := 0.0
		for _, count := range grid {
			statistic += (count - expected) * (count - expected) / expected
		}
		if statistic < low || statistic > high {
			t.Errorf("%s: χ² is %.0f, outside %.0f..%.0f", name, statistic, low, high)
		}
	}
}

// Evenly spread inputs could make a row's count of ones vary less, or more, than independent bits would.
// The sum of squared z-scores over rows is χ², held to the same bounds as above.
func TestRowSumsHaveBinomialVariance(t *testing.T) {
	const rows, words = 4000, 128
	x := math.Log(1e6)
	for _, rate := range []float64{0.01, 0.13, 0.5} {
		statistic, row := 0.0, make(DenseRow, words)
		for k := range uint32(rows) {
			NewKey(5).Coin(k, uint32(rate*(1<<32))).Fill(row)
			statistic += math.Pow(float64(len(row.Ones(nil)))-64*words*rate, 2) / (64 * words * rate * (1 - rate))
		}
		if math.Abs(statistic-rows) > 2*math.Sqrt(rows*x)+2*x {
			t.Errorf("rate %v: χ² is %.0f for %d rows", rate, statistic, rows)
		}
	}
}
