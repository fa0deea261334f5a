package noisy

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/simd"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestTeamsCutTheNodesEvenly(t *testing.T) {
	for nodes := 1; nodes < 30; nodes++ {
		for count := 1; count <= nodes; count++ {
			teams, next := NewTeams(nodes, count), 0
			for number := range count {
				team := teams.At(number)
				if team.From != next || team.Len() != (nodes+count-1-number)/count {
					t.Fatalf("%d nodes in %d teams: team %d is %v", nodes, count, number, team)
				}
				for ; next < team.To; next++ {
					if teams.Of(next) != team {
						t.Fatalf("%d nodes in %d teams: node %d is in %v, not %v", nodes, count, next, teams.Of(next), team)
					}
				}
			}
		}
	}
}

func TestSeatedListsAreSorted(t *testing.T) {
	rows, _ := publish(t, 300)
	random := keyed.Key(1).Stream()
	users := random.Permutation(300)
	seated, seats := testenv.Must(rows.InTeams(t.Context(), crew, users, NewTeams(300, 2))), Seats(users)
	for seat, user := range users {
		var want []uint32
		for _, neighbor := range rows.Neighbors(int(user)) {
			want = append(want, seats[neighbor])
		}
		slices.Sort(want)
		if got := seated.Neighbors(seat); !slices.Equal(got, want) {
			t.Fatalf("seat %d has the neighbours %v, want %v", seat, got, want)
		}
	}
}

// inTeams is publish, with the entries within teams set to 0.
func inTeams(t *testing.T, nodes, teams int) (Rows, [][]float64) {
	rows, x := publish(t, nodes)
	rows = testenv.Must(rows.InTeams(t.Context(), crew, Span{0, nodes}.Nodes(), NewTeams(nodes, teams)))
	for i := range x {
		team := rows.teams.Of(i)
		clear(x[i][team.From:team.To])
	}
	return rows, x
}

// step returns the product of a vector and the matrix.
func step(weights []float64, x [][]float64) []float64 {
	next := make([]float64, len(x))
	for k, row := range x {
		next[k] = floats.Dot(weights, row)
	}
	return next
}

// plainColumn takes the first steps from u, and then the last to each teammate. factors is what Sum multiplies the
// entries of u by.
func plainColumn(rows Rows, x [][]float64, u, steps int, teammates []uint32) Column {
	team := rows.teams.Of(u)
	weights, factors := x[u], slices.Repeat([]float64{1}, len(x))
	clear(factors[team.From:team.To])
	if steps == 3 {
		weights, factors = step(weights, x), step(factors, x)
		clear(weights[team.From:team.To])
		clear(factors[team.From:team.To])
	}
	column := Column{Weights: Weights{
		Sum:           floats.Sum(weights),
		SumVariance:   rows.Variance * floats.Dot(factors, factors),
		EntryVariance: rows.Variance * floats.Dot(weights, weights),
	}}
	for _, j := range teammates {
		column.Entries = append(column.Entries, floats.Dot(weights, x[j]))
	}
	return column
}

// sameColumn allows the entries an error of some share of their deviation.
func sameColumn(a, b Column, share float64) bool {
	nearEntry := func(x, y float64) bool { return near(x, y) || math.Abs(x-y) <= share*math.Sqrt(b.EntryVariance) }
	return near(a.Sum, b.Sum) && near(a.SumVariance, b.SumVariance) && near(a.EntryVariance, b.EntryVariance) &&
		slices.EqualFunc(a.Entries, b.Entries, nearEntry)
}

func TestWalksAreTheirDefinitions(t *testing.T) {
	const singlePrecision = 1e-4
	for _, size := range []struct{ nodes, teams int }{
		{5, 2}, {9, 8}, {128, 2}, {130, 3}, {200, 67}, {3*lineBits + 70, 3},
	} {
		rows, x := inTeams(t, size.nodes, size.teams)
		inEveryForm(t, func(form simd.Form) {
			walks := testenv.Must(rows.Store(t.Context(), crew, true)).Walks(rows.Response, rows.teams)
			all := make([]Column, size.nodes)
			testenv.Must(0, rows.ThreeSteps(t.Context(), crew, func(u int, column Column) {
				all[u] = Column{column.Weights, slices.Clone(column.Entries)}
			}))
			for u := size.nodes - 1; u >= 0; u -= 1 + size.nodes/12 {
				ends := Span{rows.teams.Of(u).From, u}
				two, three := plainColumn(rows, x, u, 2, ends.Nodes()), plainColumn(rows, x, u, 3, ends.Nodes())
				if got := walks.TwoSteps(u, ends); !sameColumn(got, two, 0) {
					t.Fatalf("%v, %+v: two steps from %d give %v, want %v", form, size, u, got, two)
				}
				got := walks.ThreeSteps(u, ends)
				if !sameColumn(got, three, singlePrecision) || !sameColumn(all[u], got, 0) {
					t.Fatalf("%v, %+v: three steps from %d give %v and %v, want %v", form, size, u, got, all[u], three)
				}
			}
		})
	}
}

// The graph is so large that a team covers whole strips, and that tasks lie within a team and across two.
func TestEdgePathsWithinTeamsAreThoseOfTheStoredMatrix(t *testing.T) {
	const nodes = 2*stripColumns + 2*stripBlock + 100
	generator := csr.Generator{Model: csr.ErdosRenyi, Nodes: nodes, Edges: 10 * taskEdges, Seed: 1}
	g := testenv.Must(generator.Generate(t.Context()))
	coins := NewCoins(NewResponse(1), nodes, func(user int) uint64 { return uint64(place(nodes + user)) })
	for _, count := range []int{2, 7} {
		rows := Rows{Coins: coins, Graph: g, teams: NewTeams(nodes, count)}
		walks := testenv.Must(rows.Store(t.Context(), crew, true)).Walks(rows.Response, rows.teams)
		paths := testenv.Must(rows.EdgePaths(t.Context(), crew))
		for u := range nodes {
			team := rows.teams.Of(u)
			teammates := team.Within(g.Neighbors(u))
			got := Column{rows.Weights(paths.Ones(u), nodes-team.Len()), paths.Append(nil, u, len(teammates))}
			want := walks.TwoSteps(u, Span{})
			for _, j := range teammates {
				want.Entries = append(want.Entries, walks.TwoSteps(u, Span{int(j), int(j) + 1}).Entries...)
			}
			if !sameColumn(got, want, 0) {
				t.Fatalf("%d teams: node %d has %v, want %v", count, u, got, want)
			}
		}
	}
}
