package sketch

import (
	"context"
	"maps"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/ledger"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/internal/sketch/bucketcode"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/shard"
)

// budgetFit searches for the buckets and the step that meet a download budget. All that it knows of the graph is noisy
// degrees.
type budgetFit struct {
	design
	groups []degreeGroup
	// encode returns the mean size of a download's rows under the real code, and correction is that over the formula's.
	encode     func() float64
	correction float64
	predict    func() float64 // a measure of the error
	largest    int            // the place of the largest size to consider
	noise      float64        // the variance of a bucket's noise
}

func (d *design) newFit() budgetFit {
	return budgetFit{design: *d, correction: 1, noise: noiseVariance(d.rowBudget)}
}

// sketchFit is a budgetFit to the noisy degrees of trial 0, which ε0 pays for.
type sketchFit struct {
	budgetFit
	degrees []int32
	cohorts []cohort
}

// degreeGroup is the users who published about the same degree.
type degreeGroup struct {
	published, likely float64 // their mean published and true degrees
	users, readers    float64
}

// steps are the roundings that a fit considers.
var steps = func() (all []int32) {
	for step := int32(1); step <= mostStep; step += 1 + step/4 {
		all = append(all, step)
	}
	return all
}()

// budgetAim keeps the forecast's own error from taking the download over the budget.
const budgetAim = 0.99

func (d *design) fit(name string, g *csr.Graph) (protocol.Values, error) {
	degrees, err := d.noisyDegrees(context.Background(), g, 0, shard.Crew{Workers: 1})
	if err != nil {
		return protocol.Values{}, err
	}
	cohorts, err := d.cohorts(context.Background(), degrees, 1)
	if err != nil {
		return protocol.Values{}, err
	}
	f := &sketchFit{budgetFit: d.newFit(), degrees: degrees, cohorts: cohorts}
	f.encode, f.predict, f.largest = f.simulate, f.termVariance, f.sizes()
	f.group()
	within, chosen := f.calibrate(), f.chosen()
	f.setSize(math.Inf(1))
	f.step = 1
	if filled := f.overhead()+f.correction*f.rowBytes() >= 0.9*f.DownloadBudget; within && filled {
		return chosen, nil
	}
	most := f.overhead() + f.simulate()
	return protocol.Values{}, &meter.ReachError{Algorithm: name, Budget: d.DownloadBudget, Least: f.leastBudget(), Most: most}
}

// calibrate searches, correcting the formula by the real code as it goes. It reports whether anything fits.
func (f *budgetFit) calibrate() bool {
	for range 2 {
		f.search()
		f.correction = f.encode() / f.rowBytes()
	}
	return f.search()
}

func (f *budgetFit) chosen() protocol.Values {
	chosen := f.Values.With(bucketStep, float64(f.step))
	if f.fourCycles {
		return chosen.With(bucketCount, float64(f.buckets))
	}
	return chosen.With(bucketRate, f.rate)
}

// leastBudget returns the budget for one coarse bucket in each row, and leaves the fit at that size.
func (f *budgetFit) leastBudget() float64 {
	f.setSize(0)
	f.step = slices.Max(f.usableSteps())
	return (f.overhead() + f.encode()) / budgetAim
}

// degreeGroups sums users up by the leading digits of a key.
type degreeGroups map[int]degreeGroup

func (groups degreeGroups) add(key int, published, likely, readers float64) {
	dropped := max(0, bits.Len(uint(key))-7)
	rough := key >> dropped << dropped
	g := groups[rough]
	g.published += published
	g.likely += likely
	g.users++
	g.readers += readers
	groups[rough] = g
}

func (groups degreeGroups) means() (means []degreeGroup) {
	for _, rough := range slices.Sorted(maps.Keys(groups)) {
		g := groups[rough]
		g.published, g.likely = g.published/g.users, g.likely/g.users
		means = append(means, g)
	}
	return means
}

func (f *sketchFit) group() {
	groups := degreeGroups{}
	for k, degree := range f.degrees {
		published := max(0, min(int(degree), f.visible(k)))
		groups.add(published, float64(published), f.likelyDegree(f.cohortOf(k), k, degree), f.readers(k))
	}
	f.groups = groups.means()
}

// The rates that a fit considers are 0, and then those with three significant digits from 10⁻⁵ to mostRate, so that
// they can be typed back in.
const (
	leastDigits    = 100
	ratesPerDecade = 1000 - leastDigits
	leastRateScale = 7 // the least rate is leastDigits over this power of ten
	// largestRatePlace is that of mostRate, which has two digits before its point and is six decades above the least.
	largestRatePlace = 1 + 6*ratesPerDecade + (10*mostRate - leastDigits)
)

// sizes is the number of values that setSize tells apart.
func (f *budgetFit) sizes() int {
	if f.fourCycles {
		return mostBuckets
	}
	return largestRatePlace
}

// setSize sets the number of buckets, or the bucket rate, from its place among them in ascending order.
func (f *budgetFit) setSize(place float64) {
	at := int(min(place, float64(f.sizes())))
	switch {
	case f.fourCycles:
		f.buckets = min(at+1, mostBuckets)
	case at == 0:
		f.rate = 0
	default:
		decade, digits := (at-1)/ratesPerDecade, leastDigits+(at-1)%ratesPerDecade
		f.rate = float64(digits) / math.Pow10(leastRateScale-decade)
	}
}

func (f *budgetFit) bucketsOf(g degreeGroup) float64 {
	if f.fourCycles {
		return float64(f.buckets)
	}
	return float64(bucketsAt(f.rate, g.published))
}

// usableSteps leaves out steps so coarse that nearly all buckets would round to zero.
func (f *budgetFit) usableSteps() []int32 {
	var sum, squares float64
	for _, g := range f.groups {
		sum += g.users * g.likely
		squares += g.users * g.likely * g.likely
	}
	degree := squares / max(1, sum) // of a neighbour
	coarsest := max(2, 4*math.Sqrt(f.noise+degree))
	return steps[:sort.Search(len(steps), func(at int) bool { return float64(steps[at]) > coarsest })]
}

// rowBytes is a formula for the mean size of a download's rows: each bucket is taken to be two-sided geometric.
func (f *budgetFit) rowBytes() float64 {
	var bits, rows float64
	var lengths [16]float64
	for _, g := range f.groups {
		buckets := f.bucketsOf(g)
		variance := max(1e-9, f.bucketVariance(f.noise, g.likely/buckets)/float64(f.step)/float64(f.step))
		a := variance / (1 + variance + math.Sqrt(1+2*variance))
		bits += g.readers * buckets * (math.Log2((1+a)/(1-a)) - 2*a/(1-a*a)*math.Log2(a))
		rows += g.readers
		lengths[logOf(int(buckets))] += g.readers
	}
	for _, times := range lengths {
		if times > 0 {
			bits += times * math.Log2(rows/times)
		}
	}
	return 1 + bits/8
}

// overhead is the bytes of a download beside its rows, with two for the allowance.
func (f *budgetFit) overhead() float64 {
	frame := meter.Framed(len(f.appendAllowance(nil, 1<<10))+200) - 200
	return float64(meter.Framed(len(f.setup(0)))) + f.countingShare*float64(frame)
}

// simulate has the real code encode made-up rows, for degrees drawn from the belief, and returns the mean size of a
// download's rows. Where there are many buckets it takes every few rows.
func (f *sketchFit) simulate() float64 {
	const enough = 100_000
	var total float64
	for _, g := range f.groups {
		total += g.users * f.bucketsOf(g)
	}
	key, stride := keyed.New(0, keyed.Calibration), 1+int(total/enough)
	random := madeUpRandom(key)
	var stream bucketcode.Sizer
	var buckets []int32
	var bytes, formula float64
	stream.Reset()
	for k := stride / 2; k < f.Nodes; k += stride {
		members := min(drawDegree(f.cohortOf(k), f.degrees[k], &random), f.visible(k))
		buckets = f.madeUpRow(buckets, f.rowBuckets(k, f.degrees[k]), members, k, key, &random)
		before := stream.Len()
		f.writeRow(&stream, buckets)
		bytes += f.readers(k) * float64(stream.Len()-before)
		formula += f.readers(k) * float64(len(buckets))
	}
	// The sample's rows may be longer or shorter than the rest, so it stands for all by its bytes for each bucket.
	var sent float64
	for k, degree := range f.degrees {
		sent += f.readers(k) * float64(f.rowBuckets(k, degree))
	}
	return 1 + bytes*sent/max(formula, 1e-9)
}

// madeUpRandom returns randomness that is no user's.
func madeUpRandom(key keyed.Key) protocol.Random {
	return protocol.Random(ledger.NewSource(key.Stream()))
}

// madeUpRow returns, in the space of buckets, a row as the server would send it if it had so many members.
func (d *design) madeUpRow(buckets []int32, length, members, k int, rounding keyed.Key, random *protocol.Random) []int32 {
	buckets = append(buckets[:0], make([]int32, length)...)
	for range members {
		buckets[random.Below(length)] += int32(random.Uint64()&2) - 1
	}
	d.addNoise(buckets, random)
	d.coarsen(buckets, k, rounding)
	return buckets
}

func (f *sketchFit) cohortOf(k int) *cohort {
	return &f.cohorts[sort.Search(len(f.cohorts), func(at int) bool { return k < f.cohorts[at].to })]
}

// drawDegree draws a true degree that may lie behind a published one.
func drawDegree(b belief, published int32, random *protocol.Random) int {
	first, posterior := b.Posterior(b.Point(published))
	chance := random.Uniform()
	for x, weight := range posterior {
		chance -= weight
		if chance < 0 {
			return b.Degree(first + x)
		}
	}
	return 0
}

// search gives each step the most buckets that fit, and keeps the pair with the least predicted error. It reports
// whether anything fits.
func (f *budgetFit) search() (within bool) {
	room := budgetAim*f.DownloadBudget - f.overhead()
	best, bestError := f.design, math.Inf(1)
	for _, f.step = range f.usableSteps() {
		fitting := sort.Search(f.largest+1, func(place int) bool {
			f.setSize(float64(place))
			return f.correction*f.rowBytes() > room
		})
		f.setSize(float64(max(0, fitting-1)))
		if predicted := f.predict(); fitting > 0 && predicted < bestError {
			best, bestError, within = f.design, predicted, true
		}
	}
	if within {
		f.design = best
	}
	return within
}

// termVariance is a measure of a term's variance, over rows as often as they are somebody's neighbour.
func (f *budgetFit) termVariance() (sum float64) {
	for _, g := range f.groups {
		sum += g.users * (g.likely + 1) * f.bucketVariance(f.noise, g.likely/f.bucketsOf(g))
	}
	return sum
}
