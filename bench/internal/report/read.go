package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/sweep"
	"github.com/grouprr/grouprr/engine"
)

// readInput returns a section for a file of records or a sweep's folder, or one for each sweep within a folder.
func readInput(input string, stdin io.Reader) ([]*section, error) {
	if input == "-" {
		return readRecords("stdin", "standard input", stdin)
	}
	file, err := os.Open(input)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read from
	if info, err := file.Stat(); err != nil {
		return nil, err
	} else if !info.IsDir() {
		return readRecords(strings.TrimSuffix(filepath.Base(input), ".jsonl"), input, file)
	}
	dirs := []string{input}
	if !sweep.HasResults(input) {
		names, err := file.Readdirnames(0)
		if err != nil {
			return nil, err
		}
		dirs = nil
		for _, name := range slices.Sorted(slices.Values(names)) {
			if path := filepath.Join(input, name); sweep.HasResults(path) {
				dirs = append(dirs, path)
			}
		}
	}
	if len(dirs) == 0 {
		return nil, fmt.Errorf("%s holds no results of grouprr sweep or grouprr reproduce", input)
	}
	var sections []*section
	for _, dir := range dirs {
		s, err := readSweep(dir)
		if err != nil {
			return nil, err
		}
		sections = append(sections, s)
	}
	return sections, nil
}

func readSweep(dir string) (*section, error) {
	results, err := sweep.Load(dir)
	if err != nil {
		return nil, err
	}
	absolute, _ := filepath.Abs(dir) // only for a name
	s := &section{name: filepath.Base(absolute), title: cmp.Or(results.Title(), filepath.Base(absolute))}
	s.race = results.Spec.Race
	if results.Spec.ScalingReport {
		s.study = &study{steps: *cmp.Or(results.Steps, new(sweep.Steps))}
	}
	for _, e := range results.Entries() {
		r := &row{
			Trial: e.Setting, source: s.name, cell: e.Index, wanted: e.Wanted,
			failure: e.Failure, skipped: e.Skipped, cause: e.Cause,
			imprecise: e.Imprecise, withdrawn: s.race && (e.Failure != "" || e.Skipped != ""),
		}
		for _, t := range e.Trials {
			r.add(t)
		}
		s.cells = append(s.cells, r)
	}
	for _, note := range results.Notes() {
		s.note("%s: %s.", s.name, strings.TrimSuffix(note, "."))
	}
	return s, nil
}

// readRecords reads the output of run --format jsonl or of report --trials, and gives the trials of each setting one
// row.
func readRecords(name, path string, in io.Reader) ([]*section, error) {
	s, lines := &section{name: name, title: name}, bufio.NewReader(in)
	collected := collector{section: s, rows: map[rowKey][]*row{}, outcomes: map[trialOf]outcome{}}
	for number, more := 1, true; more; number++ {
		line, err := lines.ReadBytes('\n')
		more = err == nil
		if !more && !errors.Is(err, io.EOF) {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
		if len(line) == 0 {
			continue
		}
		if record, err := parseRecord(line); err == nil {
			collected.add(record)
		} else if more || len(s.cells) == 0 || json.Valid(line) {
			return nil, fmt.Errorf("%s:%d: %w", path, number, err)
		} else {
			s.note("%s:%d was cut short and is left out.", path, number)
		}
	}
	if len(s.cells) == 0 {
		return nil, fmt.Errorf("%s holds no records; grouprr run --format jsonl writes them", path)
	}
	if collected.repeats > 0 {
		s.note("%s holds %s a second time; each counts once.", name, prose.Plural(collected.repeats, "trial"))
	}
	return []*section{s}, nil
}

// parseRecord looks at the version first, so that a later format is never half understood.
func parseRecord(line []byte) (record axes.Trial, err error) {
	var needed struct {
		Schema    int
		Algorithm string
		Estimate  *float64
	}
	err = json.Unmarshal(line, &needed)
	switch {
	case needed.Schema > bench.Schema:
		return record, fmt.Errorf("written by a newer grouprr: its format is version %d, and this one reads up to %d",
			needed.Schema, bench.Schema)
	case err != nil || needed.Schema < 1 || needed.Algorithm == "" || needed.Estimate == nil:
		return record, errors.New("this is not a trial's record, which is a line of JSON with schema, " +
			"algorithm and estimate, as from grouprr run --format jsonl")
	}
	if err := json.Unmarshal(line, &record); err != nil {
		return record, err
	}
	record.Subgraph = cmp.Or(record.Subgraph, engine.Triangle)
	record.Guarantee = cmp.Or(record.Guarantee, engine.Claimed)
	record.ExactValue = record.Truth()
	return record, checkRanges(record.Record)
}

// checkRanges refuses what no run writes, and what would overflow a variance.
func checkRanges(r bench.Record) error {
	const most = 1e70
	w := cmp.Or(r.Wire, new(engine.Wire))
	sizes := []float64{
		w.UploadBytes, w.DownloadBytes, r.Seconds.Publish, r.Seconds.Count, r.Epsilon, float64(r.Nodes),
		float64(r.Edges),
	}
	for _, size := range sizes {
		if size < 0 || size > most {
			return fmt.Errorf("the record has %g for a size, a time or ε", size)
		}
	}
	if size := max(math.Abs(r.Estimate), math.Abs(r.Count), math.Abs(r.ClipBias), math.Abs(r.Noise)); size > most {
		return fmt.Errorf("the record has %g in its estimate, which is too large for statistics", size)
	}
	if exact := r.Truth(); exact != nil && *exact != 0 && (*exact < 1/most || *exact > most) {
		return fmt.Errorf("the record has %g for its exact value", *exact)
	}
	return nil
}

// collector deals trials to rows.
type collector struct {
	section  *section
	rows     map[rowKey][]*row
	outcomes map[trialOf]outcome
	repeats  int
}

// rowKey is equal for the trials of one cell of a sweep, and for those of one run.
type rowKey struct {
	result, checksum string
	setting          axes.Setting
	conditions       string // a sweep's cell may have run under several
}

func rowKeyOf(t axes.Trial) rowKey {
	key := rowKey{result: axes.ResultKey(&t), checksum: t.GraphChecksum}
	if t.Setting != nil {
		key.setting = *t.Setting
	} else {
		key.conditions = conditionsOf(t)
	}
	return key
}

type trialOf struct {
	*row
	number int
}

type outcome struct {
	estimate   float64
	conditions string
}

// add drops a trial that is there already. One that has the same number and another outcome comes from another run,
// and goes to a row of its own.
func (c *collector) add(t axes.Trial) {
	key, own := rowKeyOf(t), outcome{estimate: t.Estimate, conditions: conditionsOf(t)}
	var into *row
	for _, r := range c.rows[key] {
		earlier, taken := c.outcomes[trialOf{r, t.Trial}]
		if taken && earlier == own {
			c.repeats++
			return
		}
		if !taken && into == nil {
			into = r
		}
	}
	if into == nil {
		into = &row{source: c.section.name, cell: len(c.section.cells)}
		if earlier := len(c.rows[key]); earlier > 0 {
			into.source += fmt.Sprint(", run ", earlier+1)
		}
		c.rows[key] = append(c.rows[key], into)
		c.section.cells = append(c.section.cells, into)
	}
	c.outcomes[trialOf{into, t.Trial}] = own
	into.add(t)
}

// merge puts the cells of several sections into one. Sources of the same name are numbered.
func merge(sections []*section) *section {
	merged, seen := &section{name: Folder}, map[string]int{}
	var titles []string
	for _, s := range sections {
		seen[s.name]++
		if seen[s.name] > 1 {
			for _, r := range s.cells {
				r.source += fmt.Sprint(" ", seen[s.name])
			}
		}
		for _, note := range s.notes {
			merged.note("%s", note)
		}
		merged.cells, titles = append(merged.cells, s.cells...), append(titles, s.title)
	}
	merged.title = prose.List(distinct(titles, func(title string) string { return title }), 4)
	return merged
}
