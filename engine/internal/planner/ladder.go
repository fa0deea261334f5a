package planner

import (
	"math"
	"slices"
)

// Top bounds the Ladder, and keeps its values exact in a float64.
const Top = 1 << 52

// Ladder is the degrees and the allowances that are considered: every whole number up to 14, then steps of 7%.
var Ladder = func() (rungs []float64) {
	for value := 0.0; value < Top; value += max(1, math.Floor(value*0.07)) {
		rungs = append(rungs, value)
	}
	return rungs
}()

// RungOf returns the highest rung that is at most a value.
func RungOf(value float64) int {
	rung, exact := slices.BinarySearch(Ladder, value)
	if exact {
		return rung
	}
	return max(0, rung-1)
}

// Middle returns the mean of the whole numbers on a rung.
func Middle(rung int) float64 { return (Ladder[rung] + Ladder[rung+1] - 1) / 2 }
