package stars

import (
	"testing"

	"github.com/grouprr/grouprr/engine/protocol"
)

// The audit cannot see a degree whose noise repeats that of the triangles, which would let one cancel the other.
func TestTheDegreeSharesNoDrawWithTheTriangles(t *testing.T) {
	const users, draws = 100, 100
	var s protocol.Setting
	seen := map[uint64]bool{}
	for user := range users {
		random := s.AnswerRandom(0, 0, user)
		own := fork(&random)
		if random != s.AnswerRandom(0, 0, user) {
			t.Fatal("the fork took a draw from the triangles")
		}
		for range draws {
			seen[random.Uint64()] = true
			seen[own.Uint64()] = true
		}
	}
	if len(seen) != 2*users*draws {
		t.Errorf("only %d of %d draws differ", len(seen), 2*users*draws)
	}
}
