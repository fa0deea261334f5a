package yardstick

import (
	"fmt"
	"regexp"
	"runtime/debug"
	"strconv"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/testenv"
)

// gap runs the GAP suite's exact count on two threads, and takes the sum of the named times that it prints.
func gap(b *testing.B, graph, times string) entrant {
	program, pattern := peer(b, "GROUPRR_GAP_TC"), regexp.MustCompile(`(?:`+times+`) Time:\s+([\d.]+)`)
	return entrant{"gap", func() (s sample) {
		var output []byte
		output, s.bytes = process(b, program, "-s", "-f", graph, "-n", "1")
		for _, match := range pattern.FindAllSubmatch(output, -1) {
			s.seconds += testenv.Must(strconv.ParseFloat(string(match[1]), 64))
		}
		return s
	}}
}

func read(b *testing.B, path string) *csr.Graph {
	g, _, err := csr.ReadFile(b.Context(), path, csr.ReadOptions{})
	return testenv.Must(g, err)
}

func social(b *testing.B) string { return generated(b, "social.el", "social") }

func BenchmarkAgainstGAP(b *testing.B) {
	for _, reduction := range []int{1000, 1, 2, 4, 8, 9, 27, 64, 216, 4096, 32768} {
		b.Run(fmt.Sprint("reduction=", reduction), func(b *testing.B) {
			graph, flag := social(b), fmt.Sprint("--reduction=", reduction)
			race(b, gap(b, graph, "Trial"), command(b, "clip", graph, "-agrr-css-clip", flag), command(b, "cap", graph, "-agrr-css-cap", flag))
		})
	}
	b.Run("graph=imdb", func(b *testing.B) {
		graph := made(b, "imdb.el", binary(b), "convert", testenv.Graph(b, "imdb-costar.txt.xz"))
		race(b, gap(b, graph, "Trial"), command(b, "clip", graph, "-agrr-css-clip"), command(b, "cap", graph, "-agrr-css-cap"))
	})
	b.Run("smooth", func(b *testing.B) {
		race(b, gap(b, social(b), "Trial"), command(b, "smooth", social(b), "-agrr-css-smooth"))
	})
	b.Run("exact", func(b *testing.B) {
		g := read(b, social(b))
		race(b, gap(b, social(b), "Trial"), timed("exact", func() { testenv.Must(g.Triangles(b.Context(), 2)) }))
	})
	b.Run("read", func(b *testing.B) {
		race(b, gap(b, social(b), "Read|Build"), timed("text", func() { read(b, social(b)) }))
	})
}

func BenchmarkSocial(b *testing.B) {
	b.Run("trial", func(b *testing.B) {
		graph := social(b)
		race(b, command(b, "clip", graph, "-agrr-css-clip"), command(b, "oneWorker", graph, "-agrr-css-clip", "--workers=1"),
			command(b, "withWire", graph, "-agrr-css-clip", "--no-wire=false"), command(b, "cap", graph, "-agrr-css-cap"), command(b, "arr", graph, "-aarr-one-clip"))
	})
	b.Run("load", func(b *testing.B) {
		load := func(name, path string) entrant {
			return entrant{name, func() sample { debug.FreeOSMemory(); return timed(name, func() { read(b, path) }).run() }}
		}
		race(b, load("binary", made(b, "social.csr", binary(b), "convert", social(b))), load("text", social(b)))
	})
}

// BenchmarkSparse includes the wire. The last case spreads the same edges over ten times the nodes.
func BenchmarkSparse(b *testing.B) {
	both := func(b *testing.B, graph string) {
		race(b, command(b, "clip", graph, "-agrr-css-clip", "--no-wire=false"), command(b, "cap", graph, "-agrr-css-cap", "--no-wire=false"))
		b.ReportMetric(float64(read(b, graph).Pairs()), "pairs")
	}
	b.Run("graph=notredame", func(b *testing.B) { both(b, testenv.Graph(b, "web-NotreDame.txt.gz")) })
	b.Run("graph=livejournal", func(b *testing.B) {
		both(b, generated(b, "sparse.el", "social", "--nodes=4000000", "--edges=35000000"))
	})
	b.Run("graph=er", func(b *testing.B) {
		uniform := func(name, nodes string) entrant {
			return command(b, name, generated(b, name+".csr", "er", "--nodes="+nodes, "--edges=8000000"), "--no-wire=false")
		}
		race(b, uniform("few", "400000"), uniform("many", "4000000"))
	})
}

// BenchmarkGrowth scales the edges of one graph, and then its nodes at a fixed mean degree.
func BenchmarkGrowth(b *testing.B) {
	sized := func(b *testing.B, nodes, edges int) string {
		return generated(b, fmt.Sprint(nodes, "-", edges, ".csr"), "social", fmt.Sprint("--nodes=", nodes), fmt.Sprint("--edges=", edges))
	}
	for _, edges := range []int{200_000, 2_000_000, 20_000_000} {
		b.Run(fmt.Sprint("edges=", edges), func(b *testing.B) {
			graph := sized(b, 50_000, edges)
			race(b, command(b, "cap", graph))
			b.ReportMetric(float64(read(b, graph).Pairs()), "pairs")
		})
	}
	for _, nodes := range []int{4000, 8000, 16000, 32000, 64000} {
		b.Run(fmt.Sprint("nodes=", nodes), func(b *testing.B) {
			graph := sized(b, nodes, 25*nodes)
			race(b, command(b, "clip", graph, "-agrr-css-clip"), command(b, "smooth", graph, "-agrr-css-smooth"))
		})
	}
}
