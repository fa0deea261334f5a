package engine_test

import (
	"slices"
	"testing"

	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/engine/protocoltest"
	"github.com/grouprr/grouprr/internal/testenv"
)

// The file holds what column-teams gave when it was added, so that a seed keeps giving its estimate.
func TestReleasedEstimatesOfColumnTeamsStay(t *testing.T) {
	rows := readGolden("../testdata/estimates-column-teams.tsv")
	if len(rows) == 0 {
		t.Fatal("no trial is pinned")
	}
	for _, row := range rows {
		checkGolden(t, row)
	}
}

func TestEveryBuiltInProtocolPassesTheKit(t *testing.T) {
	all := testenv.Must(engine.NewCatalog()).All()
	for at, p := range all {
		t.Run(p.Name, func(t *testing.T) {
			t.Parallel()
			// As a stranger, its description is checked as a user's would be.
			stranger := *p
			stranger.Name, stranger.Aliases = "stranger", nil
			_, err := engine.NewCatalog(&stranger)
			first := slices.IndexFunc(all, func(q *protocol.Protocol) bool { return q.Name == p.Name })
			if err != nil || p.Source == "" || first != at {
				t.Errorf("the description is wrong, incomplete or repeated: %v", err)
			}
			guarantees := []protocol.Guarantee{protocol.Proven, protocol.AsPublished, protocol.NotPrivate}
			if !slices.Contains(guarantees, p.Guarantee) {
				t.Errorf("it declares the guarantee %q", p.Guarantee)
			}
			protocoltest.Check(t, &stranger)
		})
	}
}
