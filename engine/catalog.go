package engine

import (
	"slices"

	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
)

// The three tables below are every choice there is. Any combination that they allow is an algorithm.

const (
	groupRRPaper = "Hillebrand et al., TMLR 2025"
	arrPaper     = "Imola et al., USENIX Security 2022"
	thisProject  = "grouprr"
)

var mechanisms = []mechanismEntry{
	{GRR, groupRRPaper, resolveGRR, func(users int, p Parameters, epsilon float64) (mech.Mechanism, error) {
		return mech.GRR(users, p.GroupSize, epsilon)
	}},
	{ARR, arrPaper, resolveARR, func(users int, p Parameters, epsilon float64) (mech.Mechanism, error) {
		return mech.ARR(users, p.ARRRate, epsilon)
	}},
}

var downloads = []downloadEntry{
	{name: Full, scope: scope{fourCycles: true}},
	{name: CSS, scope: scope{only: GRR}, coin: true},
	{name: One, scope: scope{only: ARR}, upper: true},
	{name: Two, scope: scope{only: ARR}, upper: true, lower: true},
}

var releases = []releaseEntry{
	{None, scope{fourCycles: true}, NotPrivate, "", release.None{}},
	{Clip, scope{only: GRR}, AsPublished, groupRRPaper, release.GRRClip{}},
	{Clip, scope{only: ARR}, AsPublished, arrPaper, release.ARRClip{}},
	{Smooth, scope{fourCycles: true}, Proven, groupRRPaper, release.Smooth{}},
	{Cap, scope{}, Proven, thisProject, release.Cap{}},
	{Laplace, scope{}, Proven, thisProject, release.WorstCase{}},
}

type mechanismEntry struct {
	name   Mechanism
	source string
	// resolve turns the config's reduction or explicit rates into the mechanism's parameters.
	resolve func(c Config, d downloadEntry) Parameters
	build   func(users int, p Parameters, epsilon float64) (mech.Mechanism, error)
}

// scope is where a download or a release applies: to one mechanism or all, and to 4-cycles or not.
type scope struct {
	only       Mechanism
	fourCycles bool
}

func (s scope) fits(m Mechanism, subgraph Subgraph) bool {
	return (s.only == "" || s.only == m) && (s.fourCycles || subgraph != FourCycle)
}

// downloadEntry says which conditions of a download.Gate are in use.
type downloadEntry struct {
	name Download
	scope
	coin, upper, lower bool
}

type releaseEntry struct {
	name Release
	scope
	guarantee Guarantee
	source    string
	release   release.Release
}

// find returns the first entry that matches, or the zero entry.
func find[E mechanismEntry | downloadEntry | releaseEntry](table []E, matches func(E) bool) (entry E) {
	if at := slices.IndexFunc(table, matches); at >= 0 {
		entry = table[at]
	}
	return entry
}

func (a Algorithm) mechanismEntry() mechanismEntry {
	return find(mechanisms, func(e mechanismEntry) bool { return e.name == a.Mechanism })
}

func (a Algorithm) downloadEntry() downloadEntry {
	return find(downloads, func(e downloadEntry) bool { return e.name == a.Download })
}

func (a Algorithm) releaseEntry() releaseEntry {
	return find(releases, func(e releaseEntry) bool { return e.name == a.Release && e.fits(a.Mechanism, Triangle) })
}
