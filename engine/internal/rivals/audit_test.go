package rivals_test

import (
	"context"
	"testing"

	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/internal/rivals"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

// stingy audits a protocol as if the noise of its count were only a share of what it is. It leaves the other steps out,
// so that they cannot be what is caught.
type stingy struct {
	protocol.Auditor
	share float64
}

func (s stingy) Search(ctx context.Context, probe protocol.Probe) error {
	if split := probe.Setting.Split; split[2] > 0 && probe.Hides != split[2]*probe.Setting.Epsilon {
		return nil
	}
	answer := probe.Answer
	probe.Answer = func(lists [][]uint32) ([]protocol.Answer, error) {
		answers, err := answer(lists)
		for x := range answers {
			answers[x].Scale *= s.share
		}
		return answers, err
	}
	return s.Auditor.Search(ctx, probe)
}

func TestProvenProtocolsPassTheAuditWithLittleToSpare(t *testing.T) {
	for _, p := range rivals.Protocols() {
		if p.Guarantee != protocol.Proven {
			continue
		}
		c := config(p.Name)
		for _, c.Epsilon = range []float64{0.1, 4} {
			if r := testenv.Must(engine.Audit(t.Context(), c)); r.Violated || r.WorstRatio < 0.99 || r.RoundOneRatio < 0.99 {
				t.Errorf("%s at ε = %v: %+v", p.Name, c.Epsilon, r)
			}
		}
		share := 0.98
		if p.Name == "two-round" { // a swap changes only D − 1 entries, and the search finds a whole one at D = 5
			share *= 4.0 / 5
		}
		understated := *p
		understated.Name, c.Protocol, c.Epsilon = "understated", &understated, 1
		understated.Audit = func(ctx context.Context, s protocol.Setting, a protocol.Auditor) error {
			return p.Audit(ctx, s, stingy{a, share})
		}
		if r := testenv.Must(engine.Audit(t.Context(), c)); !r.Violated {
			t.Errorf("%s passes with %.2f of its noise, at a ratio of %v", p.Name, share, r.WorstRatio)
		}
	}
}

func TestAuditShowsWhereThePublishedNoiseFallsShort(t *testing.T) {
	for _, test := range []struct {
		name                 string
		epsilon, least, most float64 // the most is what a swap can do as D grows
		needsUnusual         bool
	}{{"vertex-centric", 1, 1.3, 2, true}, {"vertex-centric", 0.1, 1.5, 2, false}, {"edge-orient", 1, 3, 4.03, false}} {
		c := config(test.name)
		c.Epsilon = test.epsilon
		if r := testenv.Must(engine.Audit(t.Context(), c)); !r.Violated || r.NeedsUnusual != test.needsUnusual || r.WorstRatio < test.least || r.WorstRatio > test.most {
			t.Errorf("%+v: %+v", test, r)
		}
	}
}
