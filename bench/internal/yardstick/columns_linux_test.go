package yardstick

import (
	"testing"

	"github.com/grouprr/grouprr/engine"
)

func BenchmarkColumnTeams(b *testing.B) {
	b.Run("subgraph=triangle", func(b *testing.B) {
		race(b, command(b, "columnLow", social(b), "-acolumn-low"),
			command(b, "twoTeams", social(b), "-acolumn-teams"),
			command(b, "at1400B", social(b), "-acolumn-teams", "--download-budget=1400"))
	})
	b.Run("subgraph=cycle", func(b *testing.B) {
		const count = 10
		g := read(b, facebook(b))
		race(b, trials(b, "oneRound", g, engine.FourCycle, "one-round", count, nil),
			trials(b, "fourTeams", g, engine.FourCycle, "column-teams", count, nil))
	})
}
