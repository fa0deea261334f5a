package runner

import (
	"slices"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/host"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

// stated is a protocol whose estimate is its parameter, and whose forecast is as stated.
type stated struct {
	value    float64
	forecast protocol.Forecast
}

func (s stated) NewServer(int) protocol.Server                           { return s }
func (s stated) NewUser(int, int, []uint32) protocol.User                { return s }
func (stated) Ask(int, int, *protocol.Random) ([]byte, error)            { return nil, nil }
func (stated) Answer(int, []byte, *protocol.Random) ([]byte, error)      { return nil, nil }
func (stated) Collect(int, [][]byte, *protocol.Random) (bool, error)     { return true, nil }
func (s stated) Estimate() float64                                       { return s.value }
func (s stated) Forecast(*csr.Graph, protocol.Machine) protocol.Forecast { return s.forecast }

func statedProtocol(name string, work, memory float64) *protocol.Protocol {
	return &protocol.Protocol{
		Name: name, Subgraphs: []protocol.Subgraph{protocol.Triangle}, Spends: protocol.LowNeighbors,
		Parameters: []protocol.Parameter{{Name: "stated_value", Default: 5}},
		Plan: func(s protocol.Setting) (protocol.Plan, error) {
			return stated{s.Values.Get("stated_value"), protocol.Forecast{Work: work, Memory: memory}}, nil
		},
	}
}

func sweepWith(t *testing.T, dir, text string, further ...*protocol.Protocol) Tally {
	catalog := testenv.Must(engine.NewCatalog(further...))
	spec := testenv.Must(parseWith(catalog, "spec", []byte("graphs = 'gen:er,nodes=30'\n"+text)))
	s := testenv.Must(Prepare(t.Context(), spec, Options{MaxMemory: 1e12, Note: func(string) {}}))
	return runWhole(t, s, dir)
}

// The folder is read with no catalog, as in a binary without the protocol.
func TestAUsersProtocolRunsOnceAlongAxesThatDoNotApply(t *testing.T) {
	dir, mine := t.TempDir(), statedProtocol("mine", 1, 1)
	spec := "algorithms = ['mine', 'grr-full-smooth']\nsubgraph = ['triangle', '4-cycle']\nreduction = [4, 9]\ntrials = 1\n"
	sweepWith(t, dir, spec, mine)
	if tally := sweepWith(t, dir, spec+"stated_value = [5, 6]", mine); tally != (Tally{Ran: 1, Kept: 5}) {
		t.Errorf("naming the default beside a new value: %+v", tally)
	}
	var got []float64
	for _, e := range entries(dir) {
		trial := e.Trials[0]
		if trial.Algorithm.String() == "mine" && trial.Guarantee == engine.Claimed && trial.Reduction == 0 {
			got = append(got, trial.Estimate)
		}
	}
	want := []string{
		"reduction does not apply to mine, so it runs once, at its own size.",
		"stated_value does not apply to grr-full-smooth, so it runs once, not once for each value.",
	}
	if notes := testenv.Must(store.Open(dir)).Notes(); !slices.Equal(got, []float64{5, 6}) || !slices.Equal(notes, want) {
		t.Errorf("the estimates are %v, and the notes %q", got, notes)
	}
}

func TestLimitsSkipCellsWithAReasonAndShareOutTrials(t *testing.T) {
	further := []*protocol.Protocol{
		statedProtocol("cheap", 1, 1), statedProtocol("middling", 20, 1), statedProtocol("dear", 900, 1),
		statedProtocol("endless", 1001, 1), statedProtocol("huge", 1, 1e18),
	}
	dir, spec := t.TempDir(), `algorithms = ["cheap", "middling", "dear", "endless", "huge", "grr-css-cap"]
download_budget = "1GB"
max_trial_work = 1000
cheap_work = 5
min_trials = 2
`
	if tally := sweepWith(t, dir, spec, further...); tally != (Tally{Ran: 17, FailedCells: 2, SkippedCells: 1}) {
		t.Errorf("without skip_unfit: %+v", tally)
	}
	if tally := sweepWith(t, dir, spec+"skip_unfit = true", further...); tally != (Tally{Kept: 17, SkippedCells: 3}) {
		t.Errorf("with skip_unfit: %+v", tally)
	}
	trials, reasons := []int{10, 5, 2, 0, 0, 0}, []string{"", "", "", "too long", "of memory", "cannot meet"}
	causes := []results.Cause{"", "", "", results.TooLong, results.TooLarge, results.Unfit}
	for at, e := range entries(dir) {
		if e.Cause != causes[at] {
			t.Errorf("%s: the cause is %q", e.Label, e.Cause)
		}
		if len(e.Trials) != trials[at] || e.Failure != "" || (e.Skipped == "") != (trials[at] > 0) ||
			!strings.Contains(e.Skipped, reasons[at]) {
			t.Errorf("%s: %d trials, failure %q, skipped %q", e.Label, len(e.Trials), e.Failure, e.Skipped)
		}
	}
}

func TestAParameterOfOneSubgraphLeavesTheOtherAlone(t *testing.T) {
	dir, spec := t.TempDir(), "algorithms = ['sketch-cap', 'column-low']\nsubgraph = ['triangle', '4-cycle']\ntrials = 1\n"
	sweepWith(t, dir, spec)
	if tally := sweepWith(t, dir, spec+"cell_rate = [0.125, 0.5]\ncells = [8, 16, 32]"); tally != (Tally{Ran: 3, Kept: 3}) {
		t.Errorf("got %+v, with notes %q", tally, testenv.Must(store.Open(dir)).Notes())
	}
}

// hanging is a protocol whose server does not return until the test ends.
type hanging struct {
	stated
	release <-chan struct{}
}

func (h hanging) NewServer(int) protocol.Server { return h }

func (h hanging) Estimate() float64 {
	<-h.release
	return 0
}

func TestAProtocolThatHangsFailsOnlyItsOwnCell(t *testing.T) {
	dir, hung := t.TempDir(), statedProtocol("hung", 1, 1)
	hung.Plan = func(s protocol.Setting) (protocol.Plan, error) {
		if s.Nodes != 30 { // it hangs only on the sweep's graph
			return stated{}, nil
		}
		return hanging{release: t.Context().Done()}, nil
	}
	spec := "algorithms = ['hung', 'mine', 'one-round']\ntrials = 1\ntime_limit = '1s'"
	if tally := sweepWith(t, dir, spec, hung, statedProtocol("mine", 1, 1)); tally != (Tally{Ran: 2, FailedCells: 1}) {
		t.Fatalf("got %+v", tally)
	}
	all := entries(dir)
	if all[0].Failure != "trial 0 of hung passed its time limit of 1s" || !all[1].Trials[0].Untimed ||
		all[1].Trials[0].CPUSeconds != 0 || all[2].Trials[0].Untimed {
		t.Errorf("the entries are %+v", all)
	}
}

// asBuild makes the test's executable pass for another build.
func asBuild(t *testing.T, checksum string) {
	actual := host.Build
	t.Cleanup(func() { host.Build = actual })
	host.Build = func() (string, error) { return checksum, nil }
}
