package sketch

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/ledger"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/internal/sketch/cellcode"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/units"
)

// budgetFit searches for the parameters that meet a download budget. All that it knows of the graph is the noisy
// degrees of trial 0, which ε0 pays for.
type budgetFit struct {
	design
	degrees []int32
	cohorts []cohort
	groups  []degreeGroup
	// correction is the real code's size over that of the formula.
	correction float64
	noise      float64 // the variance of a cell's noise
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
	degrees, err := d.noisyDegrees(context.Background(), g, 0, 1)
	if err != nil {
		return protocol.Values{}, err
	}
	cohorts, err := d.cohorts(context.Background(), degrees, 1)
	if err != nil {
		return protocol.Values{}, err
	}
	f := &budgetFit{design: *d, degrees: degrees, cohorts: cohorts, correction: 1, noise: noiseVariance(d.rowBudget)}
	f.group()
	for range 2 {
		f.search()
		f.correction = f.simulate() / f.rowBytes()
	}
	within, filled := f.search()
	if !within || !filled {
		f.setSize(0)
		f.step = f.usableSteps()[len(f.usableSteps())-1]
		least := f.overhead() + f.simulate()
		f.setSize(math.Inf(1))
		f.step = 1
		return protocol.Values{}, fmt.Errorf("%s cannot meet a download budget of %s on this graph: it reaches %s to %s",
			name, units.Bytes(d.DownloadBudget), units.Bytes(least/budgetAim), units.Bytes(f.overhead()+f.simulate()))
	}
	chosen := protocol.Values{}.With(cellStep, float64(f.step))
	if d.fourCycles {
		return chosen.With(cellCount, float64(f.cells)), nil
	}
	return chosen.With(cellRate, f.rate), nil
}

func (f *budgetFit) group() {
	byDegree := map[int]degreeGroup{}
	for k, likely := range f.likelyDegrees(f.cohorts, f.degrees) {
		published := max(0, min(int(f.degrees[k]), f.visible(k)))
		rough := published >> max(0, bits.Len(uint(published))-7) << max(0, bits.Len(uint(published))-7)
		g := byDegree[rough]
		g.published, g.likely = g.published+float64(published), g.likely+likely
		g.users, g.readers = g.users+1, g.readers+f.readers(k)
		byDegree[rough] = g
	}
	for _, rough := range slices.Sorted(maps.Keys(byDegree)) {
		g := byDegree[rough]
		g.published, g.likely = g.published/g.users, g.likely/g.users
		f.groups = append(f.groups, g)
	}
}

// sizes is the number of values that setSize tells apart.
func (f *budgetFit) sizes() int {
	if f.fourCycles {
		return mostCells
	}
	return 6*900 + 541
}

// setSize sets the number of cells, or the cell rate, from its place among them in ascending order. Rates are 0, and
// then have three significant digits from 10⁻⁵ on, so that they can be typed back in.
func (f *budgetFit) setSize(place float64) {
	at := int(min(place, float64(f.sizes())))
	switch {
	case f.fourCycles:
		f.cells = min(at+1, mostCells)
	case at == 0:
		f.rate = 0
	default:
		f.rate = float64(100+(at-1)%900) / math.Pow10(7-(at-1)/900)
	}
}

func (f *budgetFit) cellsOf(g degreeGroup) float64 {
	if f.fourCycles {
		return float64(f.cells)
	}
	return float64(cellsAt(f.rate, g.published))
}

// usableSteps leaves out steps so coarse that nearly all cells would round to zero.
func (f *budgetFit) usableSteps() []int32 {
	var sum, squares float64
	for _, g := range f.groups {
		sum, squares = sum+g.users*g.likely, squares+g.users*g.likely*g.likely
	}
	degree := squares / max(1, sum) // of a neighbour
	coarsest := max(2, 4*math.Sqrt(f.noise+degree))
	return steps[:sort.Search(len(steps), func(at int) bool { return float64(steps[at]) > coarsest })]
}

// rowBytes is a formula for the mean size of a download's rows: each cell is taken to be two-sided geometric.
func (f *budgetFit) rowBytes() float64 {
	var bits, rows float64
	var lengths [16]float64
	for _, g := range f.groups {
		cells := f.cellsOf(g)
		variance := max(1e-9, f.cellVariance(f.noise, g.likely/cells)/float64(f.step)/float64(f.step))
		a := variance / (1 + variance + math.Sqrt(1+2*variance))
		bits += g.readers * cells * (math.Log2((1+a)/(1-a)) - 2*a/(1-a*a)*math.Log2(a))
		rows, lengths[logOf(int(cells))] = rows+g.readers, lengths[logOf(int(cells))]+g.readers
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
	return float64(meter.Framed(len(f.setup(0))) + meter.Framed(len(f.appendAllowance(nil, 1<<10))+200) - 200)
}

// simulate has the real code encode made-up rows, for degrees drawn from the belief, and returns the mean size of a
// download's rows. Where there are many cells it takes every few rows.
func (f *budgetFit) simulate() float64 {
	const enough = 100_000
	var total float64
	for _, g := range f.groups {
		total += g.users * f.cellsOf(g)
	}
	key, stride := keyed.New(0, keyed.Calibration), 1+int(total/enough)
	random := protocol.Random(ledger.NewSource(key.Stream()))
	var stream cellcode.Stream
	var cells []int32
	var bytes, formula float64
	stream.Write(nil)
	for k := stride / 2; k < f.Nodes; k += stride {
		cells = append(cells[:0], make([]int32, f.rowCells(k, f.degrees[k]))...)
		for range min(f.drawDegree(k, &random), f.visible(k)) {
			cells[random.Below(len(cells))] += int32(random.Uint64()&2) - 1
		}
		f.addNoise(cells, &random)
		f.coarsen(cells, k, key)
		before := stream.Len()
		f.writeRow(&stream, cells)
		bytes, formula = bytes+f.readers(k)*float64(stream.Len()-before), formula+f.readers(k)*float64(len(cells))
	}
	// The sample's rows may be longer or shorter than the rest, so it stands for all by its bytes for each cell.
	var sent float64
	for k, degree := range f.degrees {
		sent += f.readers(k) * float64(f.rowCells(k, degree))
	}
	return 1 + bytes*sent/max(formula, 1e-9)
}

func (f *budgetFit) drawDegree(k int, random *protocol.Random) int {
	c := f.cohorts[slices.IndexFunc(f.cohorts, func(c cohort) bool { return k < c.to })]
	first, posterior := c.Posterior(c.Point(f.degrees[k]))
	chance := random.Uniform()
	for x, weight := range posterior {
		if chance -= weight; chance < 0 {
			return (first + x) * c.Step
		}
	}
	return 0
}

// search gives each step the most cells that fit, and keeps the pair with the least predicted error. It reports
// whether anything fits, and whether the budget is no more than a tenth above the largest size.
func (f *budgetFit) search() (within, filled bool) {
	room := budgetAim*f.DownloadBudget - f.overhead()
	f.setSize(math.Inf(1))
	f.step = 1
	filled = f.overhead()+f.correction*f.rowBytes() >= 0.9*f.DownloadBudget
	best, bestError := f.design, math.Inf(1)
	for _, f.step = range f.usableSteps() {
		fitting := sort.Search(f.sizes()+1, func(place int) bool { f.setSize(float64(place)); return f.correction*f.rowBytes() > room })
		f.setSize(float64(max(0, fitting-1)))
		if predicted := f.predictedError(); fitting > 0 && predicted < bestError {
			best, bestError, within = f.design, predicted, true
		}
	}
	if within {
		f.design = best
	}
	return within, filled
}

// predictedError is a measure of a term's variance, over rows as often as they are somebody's neighbour.
func (f *budgetFit) predictedError() (sum float64) {
	for _, g := range f.groups {
		sum += g.users * (g.likely + 1) * f.cellVariance(f.noise, g.likely/f.cellsOf(g))
	}
	return sum
}
