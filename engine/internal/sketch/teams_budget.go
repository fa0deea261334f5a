package sketch

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/sketch/bucketcode"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/units"
)

// fitTeams returns the values with the least predicted error within the download budget.
func (r release) fitTeams(name string, s protocol.Setting, g *csr.Graph) (protocol.Values, error) {
	users, err := survey(s, g)
	if err != nil {
		return protocol.Values{}, err
	}
	var fits, smallest []*teamsFit
	for _, series := range choices(s) {
		least := math.Inf(1)
		var f *teamsFit
		for _, s.Values = range series {
			f = r.newTeamsFit(s, users)
			if !f.search() {
				continue
			}
			fits, least = append(fits, f), min(least, f.predict())
			if f.predict() > hopeless*least {
				break
			}
		}
		smallest = append(smallest, f)
	}
	for _, f := range ranked(fits) {
		if f.calibrate() {
			return f.chosen(), nil
		}
	}
	needed := math.Inf(1)
	for _, f := range smallest {
		encoded := f.leastBudget()
		// A fit must pass the formula before the real code is tried.
		needed = min(needed, max(encoded, (f.overhead()+f.rowBytes())/budgetAim))
	}
	return protocol.Values{}, fmt.Errorf("%s cannot meet a download budget of %s on this graph: it needs at least %s",
		name, units.Bytes(s.DownloadBudget), units.Bytes(math.Ceil(needed/budgetAim)))
}

// ranked puts the best fit first. For triangles the error hardly moves over a wide range of teams, while work falls
// as their square. So of the fits within 4% of the least error, that with the fewest pairs is the best.
// A single league gives way to no tie: it knows its rows' lengths, and mostly does better than predicted.
func ranked(fits []*teamsFit) []*teamsFit {
	const level = 1.04 * 1.04
	slices.SortStableFunc(fits, func(a, b *teamsFit) int { return cmp.Compare(a.predict(), b.predict()) })
	if len(fits) == 0 || fits[0].fourCycles || fits[0].toldShare == 1 {
		return fits
	}
	tied := 0
	for tied < len(fits) && fits[tied].predict() <= level*fits[0].predict() {
		tied++
	}
	slices.SortStableFunc(fits[:tied], func(a, b *teamsFit) int { return cmp.Compare(a.pairs, b.pairs) })
	return fits
}

// hopeless is the factor on the best predicted variance so far at which no more teams are tried.
const hopeless = 2

// choices lists the setting's values that a fit considers, in series whose teams get smaller.
func choices(s protocol.Setting) (all [][]protocol.Values) {
	const fewestInTeam = 8
	series := func(base protocol.Values, name string, first, most int) (values []protocol.Values) {
		for count := first; count == first || count <= min(most, s.Nodes/fewestInTeam); count += 1 + count/6 {
			values = append(values, base.With(name, float64(count)))
		}
		return values
	}
	if s.Subgraph == protocol.Triangle {
		two := s.Values.With(teamCount, 2)
		return [][]protocol.Values{{two}, series(two, leagueCount, 2, mostLeagues), series(two, teamCount, 4, mostTeams)}
	}
	familyCounts := []float64{1, 2, 4, 8}
	if count, given := s.Values.Lookup(families); given {
		familyCounts = []float64{count}
	}
	for _, count := range familyCounts {
		all = append(all, series(s.Values.With(families, count), teamCount, 5, mostTeams))
	}
	return all
}

// teamsFit is a budgetFit for one choice of teams, on the stand-ins' made-up round 1.
type teamsFit struct {
	budgetFit
	rows []madeUp
	each float64 // how many rows of the mean download one made-up row stands for
	// neighborDegree is k, the mean number of other neighbours that a neighbour has.
	neighborDegree float64
	// Sums over the users who count: of the pairs that have terms, and of the square of a high guess at how many of
	// those pairs one neighbour is in.
	pairs, reachSquares float64
}

// madeUp is a row's length as its owner announced it, and the true one.
type madeUp struct {
	announced float64
	members   int
}

func (r release) newTeamsFit(s protocol.Setting, users []standIn) *teamsFit {
	f := &teamsFit{budgetFit: r.teamsDesign(s).newFit()}
	f.encode, f.predict = f.encodeRows, f.variance
	counters := f.countingShare * float64(s.Nodes) / float64(len(users))
	f.each = f.teamShare * counters
	random := madeUpRandom(keyed.New(0, keyed.Calibration).At(f.teams))
	groups, kin := degreeGroups{}, float64(max(1, f.families))
	for _, u := range users {
		row := f.makeUp(u, &random)
		f.rows = append(f.rows, row)
		groups.add(int(8*row.announced), row.announced, float64(row.members), f.each)
		length := f.teamShare * u.degree
		reach := length/kin + 2*math.Sqrt(length/kin)*min(1, length)
		f.pairs += counters * length * length / (2 * kin)
		f.reachSquares += counters * reach * reach
	}
	f.groups, f.neighborDegree = groups.means(), neighborDegree(users, s.Nodes)
	f.largest = f.usefulSize()
	return f
}

// neighborDegree returns k. Hubs with more than √(2·edges) neighbours cannot have the share of each other's edges
// that chance would give them, so they count as having that many.
func neighborDegree(users []standIn, nodes int) float64 {
	var ends, wedges float64
	for _, u := range users {
		ends += u.degree
	}
	cutoff := math.Sqrt(ends * float64(nodes) / float64(len(users)))
	for _, u := range users {
		wedges += u.degree * (min(u.degree, cutoff) - 1)
	}
	return max(1, wedges/max(1, ends))
}

func (f *teamsFit) makeUp(u standIn, random *protocol.Random) madeUp {
	draw := func(neighbors, share float64) int {
		return int(distuv.Binomial{N: neighbors, P: share, Src: random}.Rand())
	}
	candidates := u.low
	if f.fourCycles {
		candidates = u.degree
	}
	members := draw(candidates, f.teamShare)
	told := members
	if f.toldShare < 1 {
		told = draw(u.degree, f.toldShare)
	}
	return madeUp{announced: max(0, f.roster.rowLength(u.user, f.noisyDegree(told, random))), members: members}
}

// usefulSize returns the place of the smallest size whose predicted error is within 1% of the least. For 4-cycles,
// more buckets than that soon add more noise than they take collisions away.
func (f *teamsFit) usefulSize() int {
	var places []int
	var variances []float64
	for place := 0; place <= f.sizes(); place += 1 + min(place/8, 40) {
		f.setSize(float64(place))
		places, variances = append(places, place), append(variances, f.variance())
	}
	enough := 1.02 * slices.Min(variances)
	return places[slices.IndexFunc(variances, func(variance float64) bool { return variance <= enough })]
}

// variance predicts that of the estimate on a graph whose edges join nodes at random, given their degrees. It serves
// only to rank parameters.
//
// It has three parts. A bucket's error reaches every user who reads that bucket, and those errors add up. Each user also
// has the errors of its own terms, and the noise on its count.
func (f *teamsFit) variance() float64 {
	var weights float64
	for _, g := range f.groups {
		weights += g.users * (g.likely + 1)
	}
	bucket, k, teams := f.termVariance()/weights, f.neighborDegree, float64(f.teams)
	// A term's variance has a little more for the chance that its subgraph is seen.
	// size is the mean of a term's positive part.
	var shared, term, size float64
	if f.fourCycles {
		m, hashes, cycles := float64(f.buckets), teams*float64(f.families), k*k*k*k/8
		blur := cycles * (1 + m*bucket*teams*hashes/(k*k))
		shared = 2 * blur * blur / (m * hashes)
		term = m*bucket*bucket + 0.5
		size = 0.4*math.Sqrt(m)*bucket + k/teams
	} else {
		term = bucket + 0.5
		size = 0.4*math.Sqrt(bucket) + 0.3
		reading := f.weight() * f.teamShare * f.countingShare
		shared = reading * reading / teams * term * k * k * k * k / 2
	}
	noise := 2 * size * size * f.reachSquares / (f.countBudget * f.countBudget)
	return shared + f.weight()*f.weight()*(term*f.pairs+noise)
}

// encodeRows has the real code encode made-up rows, in streams as long as a team's, and returns the mean size of a
// download's rows. Where there are many buckets it takes some of the rows.
func (f *teamsFit) encodeRows() float64 {
	const enough = 300_000
	key := keyed.New(0, keyed.Calibration)
	random := madeUpRandom(key)
	inTeam := max(1, int(f.teamShare*float64(f.Nodes)))
	var stream bucketcode.Sizer
	var buckets []int32
	var bytes, written, all int
	for team := range slices.Chunk(random.Permutation(len(f.rows)), inTeam) {
		stream.Reset()
		for _, at := range team {
			length := int(f.bucketsOf(degreeGroup{published: f.rows[at].announced}))
			all += length
			if written < enough {
				buckets = f.madeUpRow(buckets, length, f.rows[at].members, int(at), key, &random)
				f.writeRow(&stream, buckets)
				written += length
			}
		}
		bytes += stream.Len()
	}
	return f.each * float64(bytes) * float64(all) / float64(written)
}
