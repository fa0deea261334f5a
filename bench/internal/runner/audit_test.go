package runner

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

// noisyDegree is a user who sends the number of its low neighbours, with Laplace noise of some scale.
type noisyDegree struct {
	stated
	scale, degree float64
}

func (d noisyDegree) NewUser(_, index int, neighbors []uint32) protocol.User {
	d.degree = float64(len(protocol.Low(index, neighbors)))
	return d
}

func (d noisyDegree) Answer(_ int, _ []byte, random *protocol.Random) ([]byte, error) {
	return binary.LittleEndian.AppendUint64(nil, math.Float64bits(random.AddLaplace(d.degree, d.scale))), nil
}

const sweptNodes = 31

// degreeProtocol is private where noise_share is at least 1. It counts its plans for other graphs than the sweep's,
// which are the audit's.
func degreeProtocol(auditPlans *atomic.Int64, auditable bool) *protocol.Protocol {
	p := statedProtocol("degree", 1, 1)
	p.Parameters = []protocol.Parameter{{Name: "noise_share", Default: 1}}
	p.Plan = func(s protocol.Setting) (protocol.Plan, error) {
		if s.Nodes != sweptNodes {
			auditPlans.Add(1)
			if !auditable {
				return nil, errors.New("it suits only one graph")
			}
		}
		return noisyDegree{scale: s.Values.Get("noise_share") / s.Epsilon}, nil
	}
	return p
}

func sweepDegrees(t *testing.T, dir, keys string, p *protocol.Protocol, shard schedule.Shard) (notes string) {
	text := fmt.Sprintf("graphs = 'gen:er,nodes=%d'\nalgorithms = 'degree'\ntrials = 2\n%s", sweptNodes, keys)
	spec := testenv.Must(parseWith(testenv.Must(engine.NewCatalog(p)), "spec", []byte(text)))
	var written strings.Builder
	s := testenv.Must(Prepare(t.Context(), spec, Options{Note: func(string) {}}))
	testenv.Must(s.Run(t.Context(), dir, shard, &written))
	return written.String()
}

// expectVerdicts takes the verdict of every trial in a folder.
func expectVerdicts(t *testing.T, dir string, want ...axes.Verdict) {
	t.Helper()
	var got []axes.Verdict
	for _, e := range entries(dir) {
		for _, trial := range e.Trials {
			got = append(got, trial.Audit.Verdict)
		}
	}
	if !slices.Equal(got, want) {
		t.Fatalf("the verdicts are %v, want %v", got, want)
	}
}

func TestAVerdictIsStoredAndBelongsToOneBuild(t *testing.T) {
	var plans atomic.Int64
	dir, p := t.TempDir(), degreeProtocol(&plans, true)
	asBuild(t, "first")
	sweepDegrees(t, dir, "", p, schedule.Shard{Index: 1, Count: 2})
	expectVerdicts(t, dir, axes.Passed)

	plans.Store(0)
	sweepDegrees(t, dir, "", p, schedule.Shard{})
	expectVerdicts(t, dir, axes.Passed, axes.Passed)
	if plans.Load() > 0 {
		t.Error("a resumed sweep has audited the protocol again")
	}

	notes := sweepDegrees(t, dir, "noise_share = [1, 0.5]", p, schedule.Shard{})
	expectVerdicts(t, dir, axes.Violated, axes.Violated, axes.Violated, axes.Violated)
	if !strings.Contains(notes, "degree is violated: it failed the exact audit") {
		t.Errorf("the notes are %q", notes)
	}
	sweepDegrees(t, dir, "", p, schedule.Shard{})
	expectVerdicts(t, dir, axes.Violated, axes.Violated)

	asBuild(t, "second")
	sweepDegrees(t, dir, "", p, schedule.Shard{})
	expectVerdicts(t, dir, axes.Passed, axes.Passed)
}

func TestAViolationInATrialOutlastsItsFile(t *testing.T) {
	var plans atomic.Int64
	dir := t.TempDir()
	sweepDegrees(t, dir, "noise_share = 0.5", degreeProtocol(&plans, true), schedule.Shard{})
	testenv.Must(0, os.Remove(testenv.Must(filepath.Glob(filepath.Join(dir, "audit-*")))[0]))
	sweepDegrees(t, dir, "noise_share = 0.5", degreeProtocol(&plans, false), schedule.Shard{})
	expectVerdicts(t, dir, axes.Violated, axes.Violated)
}

func TestAProtocolThatCannotBeAuditedIsUncheckedUntilItCan(t *testing.T) {
	var plans atomic.Int64
	dir := t.TempDir()
	notes := sweepDegrees(t, dir, "", degreeProtocol(&plans, false), schedule.Shard{})
	expectVerdicts(t, dir, axes.Unchecked, axes.Unchecked)
	if !strings.Contains(notes, "it suits only one graph") {
		t.Errorf("the notes are %q", notes)
	}
	sweepDegrees(t, dir, "", degreeProtocol(&plans, true), schedule.Shard{})
	expectVerdicts(t, dir, axes.Passed, axes.Passed)
}

func TestTheStoredVerdictOfVersion3IsReadOrRefused(t *testing.T) {
	dir := copyOf(t, "sweep-v3")
	expectVerdicts(t, dir, axes.Violated, axes.Violated, "", "")
	write(testenv.Must(filepath.Glob(filepath.Join(dir, "audit-*")))[0], "{")
	if _, err := store.Open(dir); err == nil {
		t.Error("a damaged verdict was passed over")
	}
}
