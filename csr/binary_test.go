package csr

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/grouprr/grouprr/internal/testenv"
)

func binaryOf(g *Graph) string {
	var buffer bytes.Buffer
	testenv.Must(0, g.WriteBinary(&buffer))
	return buffer.String()
}

func TestWrittenGraphsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, _ := drawGraph(t)
		var edges strings.Builder
		testenv.Must(0, g.WriteEdgeList(&edges))
		for _, content := range []string{edges.String(), binaryOf(g), gzipped(binaryOf(g))} {
			if back, _, err := read("g", content, ReadOptions{}); err != nil || spell(back) != spell(g) || !slices.Equal(back.lowDegree, g.lowDegree) {
				t.Fatalf("%q: error %v, or another graph", content, err)
			}
		}
	})
}

// Every release must open this file.
func TestBinaryVersion1StaysReadable(t *testing.T) {
	stored := string(testenv.Must(os.ReadFile("../testdata/paw-v1.csr")))
	if g, _, err := read("g", stored, ReadOptions{}); err != nil || spell(g) != paw {
		t.Fatalf("error %v, or another graph", err)
	}
}

func TestDamagedBinaryIsRefused(t *testing.T) {
	whole := binaryOf(testenv.Must(FromEdges(4, []Edge{{0, 1}, {0, 2}, {1, 2}, {2, 3}})))
	damaged := []string{whole + "x"}
	for at := range len(whole) {
		damaged = append(damaged, whole[:at], whole[:at]+string([]byte{whole[at] ^ 4})+whole[at+1:])
	}
	// These have a right checksum.
	for _, lists := range [][]uint32{{1, 2, 0, 1}, {2, 1, 0, 0}, {0, 1, 0, 0}, {1, 7, 0, 0}, {1, 1, 0, 0}} {
		damaged = append(damaged, binaryOf(&Graph{[]int64{0, 2, 3, 4}, lists, make([]uint32, 3)}))
	}
	for _, content := range damaged {
		if g, _, err := read("g", content, ReadOptions{Format: Binary}); err == nil {
			t.Errorf("%q was read as %s", content, spell(g))
		}
	}
}
