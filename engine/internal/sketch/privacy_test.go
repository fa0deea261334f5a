package sketch

import (
	"math"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/planner"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/shard"
	"github.com/grouprr/grouprr/internal/testenv"
)

func designOf(nodes int, subgraph protocol.Subgraph, epsilon float64, seed uint64, values protocol.Values) *design {
	r := release{capped: true}
	s := protocol.Setting{Nodes: nodes, Subgraph: subgraph, Epsilon: epsilon, Seed: seed, Values: values}
	s.Split = protocol.Split{0.1, 0.45, 0.45}
	testenv.Must(0, r.check("sketch-cap", &s))
	return r.design(s)
}

// chiSquareBound is passed with probability below 10⁻⁶, by the Laurent–Massart bound.
func chiSquareBound(freedom int) float64 {
	x := math.Log(1e6)
	return float64(freedom) + 2*math.Sqrt(float64(freedom)*x) + 2*x
}

// A bucket that a user sends is its true sum plus G(ε1), with and without one more neighbour. So the test of the
// distribution is also one of the likelihood ratio, which is e^ε1 between neighbouring sums.
func TestBucketsHaveTheirStatedDistribution(t *testing.T) {
	const draws, reach = 40000, 6
	for _, epsilon := range []float64{0.5, 1, 3} {
		d := designOf(50, protocol.Triangle, epsilon, 1, protocol.Values{}.With(bucketRate, 0))
		h, a := d.hashes(7), math.Exp(-d.rowBudget)
		var sums [2]int32
		for at, list := range [][]uint32{{1, 5, 8}, {1, 5, 8, 13}} {
			h.fill(sums[at:at+1], 40, list)
			var seen [2*reach + 1]float64
			for trial := range draws {
				buckets := []int32{0}
				h.privateRow(buckets, trial, 40, list)
				seen[reach+max(-reach, min(buckets[0]-sums[at], reach))]++
			}
			var statistic float64
			for place, count := range seen {
				expected := draws * math.Pow(a, math.Abs(float64(place-reach))) / (1 + a)
				if place != 0 && place != 2*reach { // the ends hold the whole tails
					expected *= 1 - a
				}
				statistic += (count - expected) * (count - expected) / expected
			}
			if statistic > chiSquareBound(2*reach) {
				t.Errorf("ε = %v, list %v: χ² is %.0f", epsilon, list, statistic)
			}
		}
		if change := sums[1] - sums[0]; change*change != 1 {
			t.Errorf("one neighbour moved the bucket by %d", change)
		}
	}
}

func TestRoundingKeepsTheMean(t *testing.T) {
	const draws = 30000
	d := designOf(1, protocol.Triangle, 1, 1, protocol.Values{}.With(bucketStep, 5))
	for bucket := int32(-6); bucket <= 6; bucket++ {
		buckets, sum := slices.Repeat([]int32{bucket}, draws), 0.0
		d.coarsen(buckets, 0, keyed.Key(bucket))
		for _, rounded := range buckets {
			sum += float64(rounded)
			if rounded%5 != 0 || rounded <= bucket-5 || rounded >= bucket+5 {
				t.Fatalf("%d became %d", bucket, rounded)
			}
		}
		// A rounded bucket's deviation is at most half a step.
		if math.Abs(sum/draws-float64(bucket)) > 4.5*2.5/math.Sqrt(draws) {
			t.Errorf("%d has a mean of %.3f", bucket, sum/draws)
		}
	}
}

// The plain cap is tried on every list of 8 candidates, for rows and allowances drawn at random.
func TestOneNeighborMovesTheCountByAtMostTheAllowance(t *testing.T) {
	const nodes = 8
	for _, subgraph := range []protocol.Subgraph{protocol.Triangle, protocol.FourCycle} {
		reached := 0
		for seed := range uint64(150) {
			random, values := protocol.NewRandom(seed), protocol.Values{}
			if subgraph == protocol.FourCycle {
				values = values.With(bucketCount, 2).With(families, float64(1+seed%2))
			}
			h, allowance := designOf(nodes, subgraph, 1, seed, values).hashes(keyed.Key(seed)), int64(random.Below(12))
			var published rows
			for range nodes {
				published.add([]int32{int32(random.Geometric(0.5)), int32(random.Geometric(0.5))})
			}
			var counts [1 << nodes]float64
			var most float64
			for set := range counts {
				var list []uint32
				for node := range uint32(nodes) {
					if set>>node&1 == 1 {
						list = append(list, node)
					}
				}
				counts[set] = h.count(t.Context(), &published, list, allowance).Capped
				for _, node := range list {
					most = max(most, math.Abs(counts[set]-counts[set^1<<node]))
				}
			}
			if most > float64(allowance) {
				t.Fatalf("%s, seed %d: a change of %v with an allowance of %d", subgraph, seed, most, allowance)
			} else if allowance > 0 && most == float64(allowance) {
				reached++
			}
		}
		if reached == 0 {
			t.Errorf("%s: no case reached the bound", subgraph)
		}
	}
}

func TestPredictedBiasStaysWithinItsShareOfTheNoise(t *testing.T) {
	g := testenv.Must(csr.Generator{Model: csr.Social, Nodes: 4500, Edges: 60000, Seed: 1}.Generate(t.Context()))
	for _, subgraph := range []protocol.Subgraph{protocol.Triangle, protocol.FourCycle} {
		for _, epsilon := range []float64{0.1, 0.5, 1, 4, 10} {
			d := designOf(g.Nodes(), subgraph, epsilon, 1, protocol.Values{})
			r := testenv.Must(d.publish(t.Context(), g, 0, shard.Crew{}))
			p := testenv.Must(r.plan(t.Context(), r.degrees, &r.rows, 2))
			if !(p.bias > 0 && p.bias <= planner.BiasShare*math.Sqrt(p.variance)) {
				t.Errorf("%s at ε = %v: bias %v, noise %v", subgraph, epsilon, p.bias, math.Sqrt(p.variance))
			}
		}
	}
}

// FuzzMessages gives any bytes to the server and to a user, as the body of a well-framed message of each round.
func FuzzMessages(f *testing.F) {
	d := designOf(3, protocol.Triangle, 1, 1, protocol.Values{})
	f.Add(d.setup(1))
	f.Add([]byte{9, 0x80, 0x40})
	f.Fuzz(func(t *testing.T, body []byte) {
		message := testenv.Must(frame(body))
		for round := range 2 {
			_, _ = d.NewServer(0).Collect(round, [][]byte{message, message, message}, nil)
			if answer, err := d.NewUser(0, 2, []uint32{0, 1}).Answer(round, message, protocol.NewRandom(1)); err == nil {
				if _, err := unframe(answer); err != nil {
					t.Fatal(err)
				}
			}
		}
	})
}
