package engine

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Subgraph is what is counted. The empty value means Triangle.
type Subgraph string

// The subgraphs.
const (
	Triangle  Subgraph = "triangle"
	FourCycle Subgraph = "4-cycle"
)

// UnmarshalText sets the subgraph from its name.
func (s *Subgraph) UnmarshalText(name []byte) error {
	if named := Subgraph(name); named == Triangle || named == FourCycle {
		*s = named
		return nil
	}
	return parameterError("unknown subgraph %q: the subgraphs are %s and %s", name, Triangle, FourCycle)
}

// Mechanism is how a user publishes its row in round 1.
type Mechanism string

// The mechanisms.
const (
	GRR Mechanism = "grr" // Group Randomized Response
	ARR Mechanism = "arr" // asymmetric randomized response
)

// Download is which published bits a user receives in round 2.
type Download string

// The downloads.
const (
	Full Download = "full" // all of them
	CSS  Download = "css"  // central server sampling: a fresh sample for each user
	One  Download = "one"  // the rows for which the user's own row has a 1
	Two  Download = "two"  // those rows, at the positions for which the user's own row has a 1
)

// Release is how a user makes its count private.
type Release string

// The releases.
const (
	None    Release = "none"    // no noise
	Clip    Release = "clip"    // the mechanism's published double clipping
	Smooth  Release = "smooth"  // smooth sensitivity
	Cap     Release = "cap"     // an allowance of hits for each neighbour
	Laplace Release = "laplace" // the worst-case sensitivity
)

// Guarantee is what is known of an algorithm's privacy.
type Guarantee string

// The guarantees.
const (
	Proven      Guarantee = "proven"       // ε-edge LDP, with a proof
	AsPublished Guarantee = "as-published" // as in its paper, whose noise does not cover every neighbour list
	NotPrivate  Guarantee = "none"
)

// Algorithm is a mechanism, a download and a release. Its name is the three joined by hyphens.
type Algorithm struct {
	Mechanism Mechanism
	Download  Download
	Release   Release
}

// String returns the algorithm's name.
func (a Algorithm) String() string {
	return fmt.Sprintf("%s-%s-%s", a.Mechanism, a.Download, a.Release)
}

// MarshalText returns the algorithm's name.
func (a Algorithm) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText is ParseAlgorithm.
func (a *Algorithm) UnmarshalText(name []byte) (err error) {
	*a, err = ParseAlgorithm(string(name))
	return err
}

// Guarantee returns what is known of the algorithm's privacy.
func (a Algorithm) Guarantee() Guarantee { return a.releaseEntry().guarantee }

// Source names where the algorithm comes from.
func (a Algorithm) Source() string {
	mechanism, release := a.mechanismEntry().source, a.releaseEntry().source
	if release == "" || release == mechanism {
		return mechanism
	}
	return mechanism + "; release: " + release
}

// Algorithms lists every algorithm that can count the subgraph.
func Algorithms(subgraph Subgraph) (all []Algorithm) {
	for _, m := range mechanisms {
		for _, d := range downloads {
			for _, r := range releases {
				if d.fits(m.name, subgraph) && r.fits(m.name, subgraph) {
					all = append(all, Algorithm{m.name, d.name, r.name})
				}
			}
		}
	}
	return all
}

// DefaultAlgorithm returns the most accurate algorithm with a proven guarantee.
func DefaultAlgorithm(subgraph Subgraph) Algorithm {
	if subgraph == FourCycle {
		return Algorithm{GRR, Full, Smooth}
	}
	return Algorithm{GRR, CSS, Cap}
}

// ParseAlgorithm reads a name such as "grr-css-cap". It also accepts the spellings of the GroupRR authors'
// program: underscores for hyphens, no download for full, and inf for none.
func ParseAlgorithm(name string) (Algorithm, error) {
	parts := strings.Split(strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "_", "-"), "-")
	if len(parts) == 2 && !slices.ContainsFunc(downloads, func(d downloadEntry) bool { return string(d.name) == parts[1] }) {
		parts = slices.Insert(parts, 1, string(Full))
	}
	padded := append(slices.Clone(parts), "", "")
	a := Algorithm{Mechanism(padded[0]), Download(padded[1]), Release(padded[2])}
	if a.Release == "inf" {
		a.Release = None
	}
	if len(parts) != 3 || !slices.Contains(Algorithms(Triangle), a) {
		return Algorithm{}, parameterError("%q is not an algorithm; %s", name, a.neighbors(Triangle))
	}
	return a, nil
}

// check refuses an algorithm that cannot count the subgraph.
func (a Algorithm) check(subgraph Subgraph) error {
	if slices.Contains(Algorithms(subgraph), a) {
		return nil
	}
	return parameterError("%s cannot count %ss; %s", a, cmp.Or(subgraph, Triangle), a.neighbors(subgraph))
}

// neighbors names the valid algorithms that share the most parts with a.
func (a Algorithm) neighbors(subgraph Subgraph) string {
	byShared := map[int][]string{}
	for _, b := range Algorithms(subgraph) {
		shared := 0
		for _, same := range []bool{a.Mechanism == b.Mechanism, a.Download == b.Download, a.Release == b.Release} {
			if same {
				shared++
			}
		}
		byShared[shared] = append(byShared[shared], b.String())
	}
	for shared := 3; shared > 0; shared-- {
		if names := byShared[shared]; len(names) > 0 {
			return "the nearest valid ones are " + strings.Join(names, ", ")
		}
	}
	return "a name is MECHANISM-DOWNLOAD-RELEASE, such as " + DefaultAlgorithm(subgraph).String()
}
