package engine_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
)

func Example() {
	ctx := context.Background()
	g, err := csr.Generator{Model: csr.Social, Nodes: 5000, Seed: 1}.Generate(ctx)
	if err != nil {
		log.Fatal(err)
	}
	plan, err := engine.NewPlan(g, engine.Config{Epsilon: 1, Reduction: 1000, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	result, err := plan.Run(ctx, g, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("about %.0f million triangles, for %.0f KB a user\n", result.Estimate/1e6, result.DownloadBytes/1e3)
	// Output: about 22 million triangles, for 19 KB a user
}

func ExamplePlan_RunLiteral() {
	ctx := context.Background()
	g, _ := csr.Generator{Model: csr.Social, Nodes: 200, Seed: 1}.Generate(ctx)
	algorithm := engine.Algorithm{Mechanism: engine.ARR, Download: engine.One, Release: engine.Cap}
	plan, _ := engine.NewPlan(g, engine.Config{Algorithm: algorithm, Epsilon: 2, Reduction: 8, Seed: 1})
	fast, _ := plan.Run(ctx, g, 0)
	literal, _ := plan.RunLiteral(ctx, g, 0)
	fmt.Println(math.Abs(fast.Estimate-literal.Estimate) < 1e-6, math.Abs(fast.DownloadBytes-literal.DownloadBytes) < 1e-6)
	// Output: true true
}
