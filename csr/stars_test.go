package csr_test

import (
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestStarsAgreeWithListingThem(t *testing.T) {
	g := testenv.Must(csr.Generator{Model: csr.Social, Nodes: 60, Edges: 300, Seed: 1}.Generate(t.Context()))
	var two, three int64
	for v := range g.Nodes() {
		for last := range g.Neighbors(v) {
			for middle := range last {
				two++
				three += int64(middle)
			}
		}
	}
	if g.Stars(2).Int64() != two || g.Stars(3).Int64() != three {
		t.Errorf("%v and %v stars, but %d and %d are listed", g.Stars(2), g.Stars(3), two, three)
	}
}
