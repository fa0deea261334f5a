package yardstick

import "testing"

func BenchmarkTeams(b *testing.B) {
	teams := func(b *testing.B, name string, args ...string) entrant {
		return command(b, name, social(b), append(args, "-ateams-cap")...)
	}
	b.Run("against=gap", func(b *testing.B) {
		race(b, gap(b, social(b), "Trial"),
			teams(b, "at21KB", "--download-budget=21KB"),
			teams(b, "at4KB", "--download-budget=4KB"),
			teams(b, "at1KB", "--download-budget=1KB"),
			teams(b, "cycles", "--subgraph=4-cycle"))
	})
	// At a cell rate of 0.4, two teams download about what the sketch does by default.
	b.Run("against=sketch", func(b *testing.B) {
		race(b, command(b, "sketch", social(b), "-asketch-cap"),
			teams(b, "twoTeams", "--teams=2"),
			teams(b, "sameBytes", "--teams=2", "--cell-rate=0.4"))
	})
	b.Run("graph=orkut", func(b *testing.B) {
		graph := orkut(b)
		race(b, command(b, "sketch", graph, "-asketch-cap"),
			command(b, "twoTeams", graph, "-ateams-cap", "--teams=2"),
			command(b, "sixteenTeams", graph, "-ateams-cap", "--teams=16", "--cell-rate=1"))
	})
}
