package grouprr_test

import (
	"testing"

	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/internal/grouprr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/mech"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestAuditPassesProvenAndCatchesAsPublished(t *testing.T) {
	t.Parallel()
	eachAlgorithm(t, func(t *testing.T, c engine.Config) {
		report := testenv.Must(engine.Audit(t.Context(), c))
		if report.Violated != (report.Guarantee == engine.AsPublished) || report.RoundOneRatio < 0.999 {
			t.Fatalf("%+v", report)
		}
		if report.Guarantee == engine.Proven && report.WorstRatio < 0.5 {
			t.Fatalf("the search came no nearer the bound than %v", report.WorstRatio)
		}
	})
}

type halvedNoise struct{ release.Release }

func (r halvedNoise) Scale(s *release.Setting, u *release.User) float64 {
	return r.Release.Scale(s, u) / 2
}

// oneEndCap has the cap's limits and noise, but counts as ARR's clipping does, which caps the lower end only.
type oneEndCap struct{ release.Cap }

func (oneEndCap) Count(s *release.Setting, u *release.User, hits release.Hits, scratch []uint32) (count, clipped float64) {
	return release.ARRClip{}.Count(s, u, hits, scratch)
}

// signedSmooth forgets that a count can also fall.
type signedSmooth struct{ release.Smooth }

func (r signedSmooth) Scale(s *release.Setting, u *release.User) float64 {
	signed := *u
	signed.Influence.Low = 0
	return r.Smooth.Scale(s, &signed)
}

// localNoise scales its noise by the local sensitivity, without smoothing.
type localNoise struct{ release.Smooth }

func (r localNoise) Scale(s *release.Setting, u *release.User) float64 {
	return (1 + max(u.Influence.High, -u.Influence.Low)) * 6 / s.CountBudget
}

// privateDegree scales its noise by the true degree.
type privateDegree struct{ release.WorstCase }

func (r privateDegree) Scale(s *release.Setting, u *release.User) float64 {
	return r.WorstCase.Scale(s, u) * float64(1+len(u.Offsets))
}

func TestAuditCatchesBrokenReleases(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		fault, algorithm string
		subgraph         engine.Subgraph
		broken           release.Release
	}{
		{"halved noise", "grr-css-cap", engine.Triangle, halvedNoise{release.Cap{}}},
		{"halved noise", "arr-one-laplace", engine.Triangle, halvedNoise{release.WorstCase{}}},
		{"halved noise", "grr-css-smooth", engine.Triangle, halvedNoise{release.Smooth{}}},
		{"halved noise", "grr-full-smooth", engine.FourCycle, halvedNoise{release.Smooth{}}},
		{"a cap on one end", "grr-css-cap", engine.Triangle, oneEndCap{}},
		{"a cap on one end", "arr-one-cap", engine.Triangle, oneEndCap{}},
		{"no absolute value", "grr-css-smooth", engine.Triangle, signedSmooth{}},
		{"no absolute value", "arr-full-smooth", engine.FourCycle, signedSmooth{}},
		{"no smoothing", "grr-css-smooth", engine.Triangle, localNoise{}},
		{"a private scale", "grr-css-laplace", engine.Triangle, privateDegree{}},
	} {
		config := engine.Config{Protocol: grouprr.WithRelease(c.algorithm, c.broken), Subgraph: c.subgraph, Epsilon: 1, Seed: 1}
		if report := testenv.Must(engine.Audit(t.Context(), config)); !report.Violated {
			t.Errorf("%s in %s passed, with a worst ratio of %v", c.fault, c.algorithm, report.WorstRatio)
		}
	}
}

func TestAuditCatchesARowThatLeaks(t *testing.T) {
	m := testenv.Must(mech.GRR(100, 10, 0.45))
	if m.Step += m.Step / 100; grouprr.RoundOne(&m) <= 0.45 {
		t.Fatal("a step 1% too large passed")
	}
}
