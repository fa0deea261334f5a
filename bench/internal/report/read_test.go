package report

import (
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/collect"
	"github.com/grouprr/grouprr/bench/internal/render"
)

func TestBadRecordsAreRefusedWithTheirLine(t *testing.T) {
	good := jsonLines(invent("a", 0.1, 10)[:1])
	for text, want := range map[string]string{
		"":                  "holds no records",
		"1 2\n2 3\n":        "standard input:1: this is not a trial's record",
		good + "oops\n":     "standard input:2: this is not",
		good + "{}":         "standard input:2: this is not",
		`{"schema":2}`:      "written by a newer grouprr",
		good[:len(good)-20]: "standard input:1: this is not",
		strings.Replace(good, `"download_bytes":10`, `"download_bytes":-1`, 1): "has -1 for a size",
		strings.Replace(good, `"estimate":1090`, `"estimate":1e200`, 1):        "too large",
		strings.Replace(good, `"wire":0`, `"wire":1e300`, 1):                   "standard input:1: the record has 1e+300",
	} {
		_, err := collect.Read(collect.Options{Stdin: strings.NewReader(text)}, "-")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gave %v, want %q", text, err, want)
		}
	}
}

func TestARepeatedTrialCountsOnceAndACutLineIsNoted(t *testing.T) {
	lines := jsonLines(invent("a", 0.1, 10))
	r := present(read(lines+"\n"+lines+lines[:50], "-"), Options{})
	contains(t, r.markdown(), "4 trials for each cell", "holds 4 trials a second time", "standard input:10 was cut short")
}

func TestRunsThatDifferUnseenAreNotPooled(t *testing.T) {
	r := reportOn(Options{}, invent("a", 0.1, 10), invent("a", 0.5, 10))
	expect(t, "the series", r.figure(t, "error-vs-download-g-txt").column("series"), "a [stdin] a [stdin, run 2]")
}

func TestSeveralInputsShareTheirPlots(t *testing.T) {
	baseline := invent("base", 0.3, 10)
	first := write(t, t.TempDir(), "results.jsonl", jsonLines(baseline[:2], invent("a", 0.1, 10)))
	second := write(t, t.TempDir(), "results.jsonl", jsonLines(baseline, invent("b", 0.2, 10)))
	r := present(read("", first, second), Options{})
	f := r.figure(t, "error-vs-download-g-txt")
	expect(t, "the series and their trials", f.column("series")+" "+f.column("trials"), "a base b 4 4 4")
	expect(t, "the sources", csvColumn(r.written(render.FormatCSV), "sweep"), "results results results 2 results 2")
}
