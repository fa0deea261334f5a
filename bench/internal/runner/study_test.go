package runner

import (
	"context"
	"errors"
	"io"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/grouprr/grouprr/bench/internal/collect"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/bench/internal/report"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/internal/testenv"
)

const studySpec = `
scaling_report = true
graphs = [{ path = "gen:social", nodes = [200, 400] }, { path = "gen:social", name = "w", nodes = 400, workers = [1, 2] }]
algorithms = ["grr-css-clip", "grr-css-smooth"]
reduction = 8
trials = 2
wire = false`

const bytesPerNode = 1e6

// grow runs a study by a clock on which a graph takes an hour for every 200 nodes, beside which real trials are
// nothing. It is interrupted after the given number of steps, unless that is 0.
func grow(t *testing.T, dir string, hours time.Duration, steps int, memory int64) (ran int, err error) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var now time.Time
	prepared := 0
	err = Study{
		Study: schedule.Study{
			Spec: testenv.Must(spec.Parse(nil, "small", []byte(studySpec))), Limit: hours * time.Hour, Memory: memory,
		},
		Dir: dir, Now: func() time.Time { return now }, Notes: io.Discard,
		Prepare: func(ctx context.Context, step spec.Spec) (*Sweep, error) {
			nodes := step.Graphs[0].Nodes[0]
			if int64(nodes)*bytesPerNode > memory {
				return nil, errors.New("too little memory")
			}
			now = now.Add(time.Duration(nodes/200) * time.Hour)
			s, err := Prepare(ctx, step, Options{Note: func(string) {}})
			prepared++
			if steps > 0 && prepared > steps {
				interrupt()
			}
			return s, err
		},
		Stepped: func(tally Tally) { ran += tally.Ran },
	}.Grow(ctx)
	return ran, err
}

func TestAStudyGrowsResumesAndAnswers(t *testing.T) {
	dir := t.TempDir()
	// The steps take 1, 2, 2 (the workers), 4 and 8 hours.
	for _, run := range []struct {
		what       string
		hours      time.Duration
		steps, ran int
	}{
		{what: "interrupted", hours: 10, steps: 2, ran: 8},
		{what: "resumed", hours: 10, ran: 12},
		{what: "finished", hours: 10},
		{what: "shorter", hours: 2},
		{what: "longer", hours: 18, ran: 4},
	} {
		if ran, err := grow(t, dir, run.hours, run.steps, 1e10); ran != run.ran || (err != nil) != (run.steps > 0) {
			t.Fatalf("%s: ran %d trials, want %d; error %v", run.what, ran, run.ran, err)
		}
	}

	folder := testenv.Must(store.Open(dir))
	last := &folder.Cells[len(folder.Cells)-1]
	last.Trials, last.Skipped = 0, "too slow"
	testenv.Must(0, folder.Replace(folder.Manifest))
	d := documentOf(dir)
	answer := render.Answers(d, 1000)
	for _, want := range []string{
		"At 1,600 nodes and", "Time grows as the edges", "At 800 nodes, smooth sensitivity takes", "10.0 GB of memory",
		"speed-up with 2 workers", "grr-css-smooth dropped out at 1,600 nodes: too slow", "stopped before 3,200 nodes",
	} {
		if !strings.Contains(answer, want) {
			t.Errorf("%q is not in\n%s", want, answer)
		}
	}
	var page strings.Builder
	testenv.Must(0, render.Write(&page, d, render.FormatHTML))
	if plots := strings.Count(page.String(), "<figure>"); plots != 5 || strings.Contains(page.String(), "Winners") {
		t.Errorf("the page has %d plots, or winners", plots)
	}
}

func TestAStudyThatRanOutOfMemoryGoesOnWithMore(t *testing.T) {
	dir := t.TempDir()
	for _, run := range []struct{ nodes, ran int }{{nodes: 200, ran: 4}, {nodes: 210}, {nodes: 400, ran: 12}} {
		if ran := testenv.Must(grow(t, dir, 100, 0, int64(run.nodes)*bytesPerNode)); ran != run.ran {
			t.Fatalf("with memory for %d nodes: ran %d trials, want %d", run.nodes, ran, run.ran)
		}
	}
	if ran := testenv.Must(grow(t, dir, 99, 0, 800*bytesPerNode)); ran != 0 {
		t.Fatalf("with a shorter limit: ran %d trials", ran)
	}
}

func TestAnAnswerNeverMixesTwoBudgets(t *testing.T) {
	errorsAt := func(epsilons string) (finding, answer string) {
		dir, asked := t.TempDir(), testenv.Must(spec.Parse(nil, "small", []byte(studySpec+"\nepsilon = "+epsilons)))
		s := testenv.Must(Prepare(t.Context(), asked, Options{Note: func(string) {}}))
		runWhole(t, s, dir)
		answer = render.Answers(documentOf(dir), 1000)
		return regexp.MustCompile("its RMSE is.*").FindString(answer), answer
	}
	want, _ := errorsAt("1")
	if got, answer := errorsAt("[1, 2]"); want == "" || got != want || !strings.Contains(answer, "only for") {
		t.Fatalf("want %q and a warning in\n%s", want, answer)
	}
}

func TestOneSizeHasNoPlot(t *testing.T) {
	dir := t.TempDir()
	testenv.Must(grow(t, dir, 2, 0, 1e10))
	if plots := documentOf(dir).Sections[0].Plots; len(plots) > 0 {
		t.Errorf("a plot of one size: %s", plots[0].Name)
	}
}

func documentOf(dir string) *document.Document {
	in := testenv.Must(collect.Read(collect.Options{}, dir))
	return testenv.Must(report.New(in.Sets, report.Options{}))
}
