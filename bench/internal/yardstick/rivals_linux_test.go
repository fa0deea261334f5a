package yardstick

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

// against races a rival with its authors' program, whose ratio is then our speed-up. Three of those programs use one
// thread, so a trial with one worker, in a fresh process, runs too.
func against(b *testing.B, algorithm, graph string, count int, authors func(g *csr.Graph) (seconds func() float64)) {
	g := read(b, graph)
	seconds := authors(g)
	race(b, trials(b, "ours", g, engine.Triangle, algorithm, count, nil), command(b, "oneWorker", graph, "-a"+algorithm, "--workers=1"),
		entrant{"authors", func() sample { return sample{seconds: seconds()} }})
}

// edgeFile writes a header and then, for each user from..to-1, a line for each of the neighbours that list returns.
func edgeFile(b *testing.B, header, separator string, from, to int, list func(int) []uint32) string {
	text := []byte(header)
	for u := from; u < to; u++ {
		for _, v := range list(u) {
			text = fmt.Appendf(text, "%d%s%d\n", u, separator, v)
		}
	}
	path := filepath.Join(b.TempDir(), "edges.csv")
	testenv.Must(0, os.WriteFile(path, text, 0o666))
	return path
}

// imolaSeconds returns a function that times a run of one of Imola et al.'s programs on the whole graph.
func imolaSeconds(b *testing.B, variable string, g *csr.Graph) func(args string) float64 {
	program, file := peer(b, variable), edgeFile(b, fmt.Sprintf("#nodes\n%d\nnode,node\n", g.Nodes()), ",", 0, g.Nodes(), g.Low)
	return func(args string) float64 {
		return timed("", func() { process(b, program, append([]string{file, "-1"}, strings.Fields(args)...)...) }).run().seconds
	}
}

// printedSeconds returns the mean of the numbers that follow a label.
func printedSeconds(b *testing.B, output []byte, label string) (mean float64) {
	matches := regexp.MustCompile(label+`: ([\d.e+-]+)`).FindAllSubmatch(output, -1)
	if len(matches) == 0 {
		b.Fatalf("the program printed no %q:\n%s", label, output)
	}
	for _, match := range matches {
		mean += testenv.Must(strconv.ParseFloat(string(match[1]), 64)) / float64(len(matches))
	}
	return mean
}

// BenchmarkAgainstRivals leaves out of each program's time its reading of the graph and its exact counts.
func BenchmarkAgainstRivals(b *testing.B) {
	// This program runs one trial on a whole graph. Its central algorithm costs nothing beyond what is to be left out.
	local := func(b *testing.B, args string) func(*csr.Graph) func() float64 {
		return func(g *csr.Graph) func() float64 {
			const repeats = 5
			seconds := imolaSeconds(b, "GROUPRR_LDPGRAPHSTATISTICS", g)
			return func() (mean float64) {
				for range repeats {
					mean += (seconds(args) - seconds("1 1 1 0")) / repeats
				}
				return mean
			}
		}
	}
	b.Run("algorithm=one-round", func(b *testing.B) {
		against(b, "one-round", testenv.Graph(b, "congress.edgelist"), 1000, local(b, "1 1 1 1"))
	})
	b.Run("algorithm=two-round", func(b *testing.B) { against(b, "two-round", facebook(b), 100, local(b, "1 2 1 3")) })
	b.Run("algorithm=wedge", func(b *testing.B) {
		against(b, "wedge", facebook(b), 100, func(g *csr.Graph) func() float64 {
			const many = 31
			seconds := imolaSeconds(b, "GROUPRR_SUBGRAPHSHUFFLE", g)
			run := func(count int) float64 { return seconds(fmt.Sprintf("1-8 %d %d-1 5", g.Nodes()/2, count)) }
			return func() float64 { return (run(many) - run(1)) / (many - 1) }
		})
	})
	b.Run("algorithm=vertex-centric", func(b *testing.B) {
		against(b, "vertex-centric", facebook(b), 100, func(g *csr.Graph) func() float64 {
			program, file := peer(b, "GROUPRR_LDP_TRIANGLE"), edgeFile(b, fmt.Sprintln(g.Nodes(), g.Edges()), " ", 0, g.Nodes(), g.Low)
			return func() float64 {
				output, _ := process(b, program, "1", file, "5", "1", "2")
				return printedSeconds(b, output, "running time")
			}
		})
	})
	// The authors' time leaves out their k-core procedure, which reads the graph as it goes. Ours includes it.
	b.Run("algorithm=edge-orient", func(b *testing.B) {
		against(b, "edge-orient", facebook(b), 100, func(g *csr.Graph) func() float64 {
			program, n, results := peer(b, "GROUPRR_EDGE_ORIENT"), g.Nodes(), filepath.Join(b.TempDir(), "results.txt")
			args := []string{strconv.Itoa(n), results, edgeFile(b, "", " ", 0, n/2, g.Neighbors), edgeFile(b, "", " ", n/2, n, g.Neighbors)}
			return func() float64 {
				process(b, program, args...)
				return printedSeconds(b, testenv.Must(os.ReadFile(results)), "Algorithm Time")
			}
		})
	})
}

func BenchmarkColumnAgainstGAP(b *testing.B) {
	race(b, gap(b, social(b), "Trial"), command(b, "column", social(b), "-acolumn-low"))
}
