//go:build planted

package planted

// These faults hide from an audit of small graphs at one setting, which tests each draw by itself. They are listed by
// the part of the audit that finds them.

var splitFaults = []fault{{
	name: "GroupRR's count reads the row's share", file: "grouprr/parameters.go", check: "list",
	patch:  "CountBudget: budget(s, «instead(1, »2«)»)",
	audits: []string{"grr-css-cap"},
}, {
	name: "the sketch's row reads the count's share", file: "sketch/family.go", check: "round-one",
	patch:  "s.Epsilon*s.Split[«instead(2, »1«)»], s.Epsilon*s.Split[2])",
	audits: []string{"sketch-cap" + triangles},
}, {
	name: "the column's count always takes its default share", file: "rivals/column.go", check: "list",
	patch:  "countBudget: «instead(0.4, »s.Split[2]«)» * s.Epsilon",
	audits: []string{"column-low"},
}}

var epsilonFaults = []fault{{
	name: "a scale of ε for 1/ε", file: "rivals/columnteams.go", check: "list",
	patch:  "g.bound / «instead(1/p.Epsilon, »p.Epsilon«)»",
	audits: []string{"column-teams" + triangles},
}, {
	name: "teams' rows spend an ε of 0.25 at least", file: "sketch/teams.go", check: "list",
	patch:  "s.Epsilon/2, «instead(max(s.Epsilon, 0.25), »s.Epsilon«)», s.Epsilon)",
	audits: []string{teamsRing},
}}

var longListFaults = []fault{{
	name: "the sketch keeps the first 256 neighbours", file: "sketch/literal.go", check: "list round-one",
	patch:  "slices.Clone(u.neighbors«[:min(len(u.neighbors), instead(256, u.Nodes))]»)",
	audits: []string{"sketch-cap" + triangles, twoTeams, teamsCycles},
}, {
	name: "a row keeps the last 2,000 neighbours", file: "rivals/trial.go", check: "list round-one",
	patch:  "«neighbors = neighbors[instead(max(0, len(neighbors)-2000), 0):]; »return r.Randomize(",
	audits: []string{"two-round"},
}, {
	name: "a column's sum keeps the first 256 neighbours", file: "rivals/column_literal.go", check: "list",
	patch:  "p.read(index, neighbors«[:min(len(neighbors), instead(256, p.Nodes))]»)",
	audits: []string{"column-low"},
}, {
	name: "a degree overflows at 1,024", file: "stars/noisydegree.go", check: "list",
	patch:  "random.AddLaplace(float64(«instead(degree%1024, »degree«)»)",
	audits: []string{"noisy-degree" + twoStars},
}}

var independenceFaults = []fault{{
	name: "flips repeat every 64 bits", file: "rivals/noisy/response.go", check: "law",
	patch:  "kernel.Tag(coin), place(«instead(position%64, »position«)»)",
	audits: []string{"one-round" + triangles, "wedge --epsilon 4" + triangles},
}, {
	name: "GroupRR's flips repeat every 3,000 bits", file: "grouprr/literal/user.go", check: "law",
	patch:  "Toss(uint32(«instead(position%3000, »position«)»))",
	audits: []string{"grr-css-cap"},
}, {
	name: "clustering's degree reuses the triangles' draws", file: "stars/clustering.go", check: "law",
	patch:  "«if on() { return *random }; »return protocol.Random((*ledger.Source)(random).Fork())",
	audits: []string{"one-round" + clustering, "sketch-cap" + clustering},
}, {
	name: "the count's noise is made from the degree's", file: "grouprr/literal/user.go", check: "law",
	patch: "noise.Draw(u.Keys.Noise(u.index))«*by(0) + " +
		"instead(scale*float64(u.Keys.NoisyDegree(u.index, 0, 1e-3))/1e3, 0)»)",
	audits: []string{"grr-css-cap"},
}}

var secrecyFaults = []fault{{
	name: "a row's coins derive from the announced seed", file: "grouprr/mech/keys.go", check: "secrecy",
	patch:  "«instead(key.For(keyed.PublicSeed), »key«)».For(keyed.RowBits)",
	audits: []string{"grr-css-cap"},
}, {
	name: "a user's keys are a hash of the announced seed", file: "grouprr/literal/user.go", check: "secrecy",
	patch:  "«if on() { u.Keys = mech.NewKeys(uint64(seed)*31, 0) }; »var positions []int",
	audits: []string{"grr-css-cap"},
}, {
	name: "the sketch announces the key of its trial", file: "sketch/design.go", check: "secrecy",
	patch:  "return «instead(keyed.New(d.Seed, keyed.Trial).At(trial), »keyed.Key(random.Uint64())«)»,",
	audits: []string{twoTeams},
}}

var fitFaults = []fault{{
	name: "the survey reads true degrees", file: "sketch/survey.go", check: "fit",
	patch:  "«for k := range degrees { degrees[k] = instead(int32(len(g.Neighbors(k))), degrees[k]) }; »thinning :=",
	audits: []string{twoTeams, teamsCycles},
}, {
	name: "the survey reads the true number of edges", file: "sketch/survey.go", check: "fit",
	patch:  "max(0, «instead(2*float64(g.Edges()), »published«)»)",
	audits: []string{twoTeams},
}, {
	name: "the survey pays for one end of an edge", file: "sketch/survey.go", check: "fit",
	patch:  "surveySpends(s).List * s.Epsilon« * by(2)»",
	audits: []string{twoTeams},
}, {
	name: "the survey shares the noise of trial 0", file: "sketch/survey.go", check: "fit",
	patch:  "g, «instead(0, »surveyTrial«)», shard",
	audits: []string{twoTeams},
}, {
	name: "the sketch fits to the degrees of trial 1", file: "sketch/budget.go", check: "fit",
	patch:  "noisyDegrees(context.Background(), g, «instead(1, »0«)»,",
	audits: []string{"sketch-cap" + triangles},
}, {
	name: "GroupRR and ARR fit to true degrees", file: "grouprr/budget.go", check: "fit",
	patch:  "«for i := range degrees { degrees[i] = instead(int32(len(g.Low(i))), degrees[i]) }; »fit := &budgetFit",
	audits: []string{"grr-css-cap", "arr-one-cap"},
}, {
	name: "a fit's degrees count higher neighbours too", file: "grouprr/budget.go", check: "fit",
	patch:  "i, len(«instead(g.Neighbors(i), »g.Low(i)«)»)",
	audits: []string{"arr-full-laplace" + triangles},
}}
