package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Lines from before version 4 have no checksum. But they say most things twice: an estimate is the sum of its parts, a
// record repeats its setting, and all trials on one graph have one exact value. This file checks a line by those. A
// changed digit in a figure that stands only once, such as noise_sd, goes unseen.

// unsealedLine is such a line.
type unsealedLine struct {
	Line
	Spec json.RawMessage `json:"spec"` // the one that ran the trial
}

// unsealed is what is kept of a line until it has been compared with the others.
type unsealed struct {
	place
	line            int
	estimate, exact float64
}

func (s *scan) addUnsealed(text []byte, p place, line int) (err error) {
	var l unsealedLine
	malformed := decodeStrictly(text, &l)
	if err := checkVersion(l.Schema, bench.Schema); err != nil {
		return fmt.Errorf("%w (if the line is only damaged, remove it)", err)
	}
	if malformed != nil || !bytes.Contains(text, []byte(`"estimate"`)) {
		return errors.New("it is no trial")
	}
	if l.Setting == nil {
		if err := s.findSetting(&l); err != nil {
			return err
		}
	}
	if !l.fitsItsSetting() || !l.addsUp() {
		return errors.New("it contradicts itself")
	}
	if !s.withdrawn[l.Launch] {
		p.number = int32(l.Record.Trial)
		into := s.shelf(l.identity())
		into.unsealed = append(into.unsealed, unsealed{p, line, l.Estimate, *cmp.Or(l.Truth(), new(float64))})
	}
	return nil
}

// findSetting looks the cell of a line of version 1 up in the line's own spec.
func (s *scan) findSetting(l *unsealedLine) error {
	cells, known := s.version1[string(l.Spec)]
	if !known {
		var m Manifest
		if err := decodeStrictly(l.Spec, &m.Spec); err != nil {
			return err
		}
		if err := m.listCells(); err != nil {
			return err
		}
		cells = m.Cells
		s.version1[string(l.Spec)] = cells
	}
	if l.Cell < 0 || l.Cell >= len(cells) {
		return errors.New("its spec has no such cell")
	}
	l.Setting = &cells[l.Cell].Setting
	return nil
}

// listCells works out what a manifest of version 1 did not store.
func (m *Manifest) listCells() error {
	e, err := m.Spec.Expand()
	if err != nil {
		return err
	}
	for _, job := range e.Jobs {
		m.Cells = append(m.Cells, Cell{Cell: job.Cell, Trials: m.Spec.Trials})
	}
	for at := range min(len(m.Graphs), len(e.Recipes)) {
		m.Graphs[at].Recipe = e.Recipes[at].String()
	}
	return nil
}

func (l *Line) fitsItsSetting() bool {
	s, number := l.Setting, l.Record.Trial
	sameProblem := l.Subgraph == s.Subgraph && l.Epsilon == s.Epsilon &&
		cmp.Or(l.Protect, protocol.ProtectList) == s.Protect
	sameMethod := l.Algorithm == s.Algorithm && l.Split == s.Split && l.Codec == s.Codec && l.Seed == s.Seed &&
		l.Reduction == s.Reduction && l.DownloadBudget == s.DownloadBudget
	numbered := number >= 0 && number < FirstFresh+spec.MostTrials && l.Fresh == (number >= FirstFresh)
	return sameProblem && sameMethod && numbered && s.Exact == (l.Truth() != nil)
}

func (l *Line) addsUp() bool {
	if l.Exact != nil && float64(*l.Exact) != *l.Truth() {
		return false
	}
	if l.Undivided {
		return l.Count == l.Estimate
	}
	// Nothing holds a user's own protocol to the sum, and a ratio has none.
	if !isBuiltIn(l.identity()) || l.Subgraph == engine.Clustering {
		return true
	}
	return near(l.Estimate, l.Count+l.ClipBias+l.Noise, math.Abs(l.Count)+math.Abs(l.ClipBias)+math.Abs(l.Noise))
}

// isBuiltIn does not go by a checksum of code, which version 2 lacks.
func isBuiltIn(id Identity) bool { return id.Setting.Algorithm.Guarantee() != engine.Claimed }

// compareUnsealed moves the lines that agree with the others onto their shelves, behind those that have a checksum.
func (s *scan) compareUnsealed() {
	exact := s.agreedExactValues()
	var left []unsealed
	for _, shelf := range s.shelves {
		disputed := shelf.disputed()
		for _, u := range shelf.unsealed {
			if disputed[u.number] || shelf.Setting.Exact && u.exact != exact[shelf.exactKey()] {
				left = append(left, u)
			} else {
				shelf.places = append(shelf.places, u.place)
			}
		}
		shelf.unsealed = nil
	}
	slices.SortFunc(left, func(a, b unsealed) int { return cmp.Or(cmp.Compare(a.file, b.file), a.line-b.line) })
	for _, u := range left {
		s.damaged.add(filepath.Join(s.dir, s.files[u.file]), u.line)
	}
}

// disputed returns the numbers of the trials that are there twice with different estimates. A seed always gives a
// built-in algorithm the same estimate, so one of the two has a damaged number, and nothing tells which.
func (s *shelf) disputed() map[int32]bool {
	if !isBuiltIn(s.Identity) {
		return nil
	}
	estimates, disputed := map[int32]float64{}, map[int32]bool{}
	for _, u := range s.unsealed {
		other, repeated := estimates[u.number]
		if repeated && !near(u.estimate, other, max(1, math.Abs(other))) {
			disputed[u.number] = true
		}
		estimates[u.number] = u.estimate
	}
	return disputed
}

// agreedExactValues returns, for each graph and subgraph, the exact value that most lines have. A stored exact value
// counts as one more line. Where no value has most, it gives NaN, which no line equals.
func (s *scan) agreedExactValues() map[ExactKey]float64 {
	votes := map[ExactKey]map[float64]int{}
	for _, shelf := range s.shelves {
		key := shelf.exactKey()
		if !shelf.Setting.Exact || len(shelf.unsealed) == 0 {
			continue
		}
		if votes[key] == nil {
			votes[key] = map[float64]int{}
		}
		for _, u := range shelf.unsealed {
			votes[key][u.exact]++
		}
	}
	agreed := map[ExactKey]float64{}
	for key, counts := range votes {
		if stored, err := s.readExact(key); err == nil {
			counts[stored.Value]++
		}
		values := slices.SortedFunc(maps.Keys(counts), func(a, b float64) int { return counts[b] - counts[a] })
		agreed[key] = values[0]
		if len(values) > 1 && counts[values[0]] == counts[values[1]] {
			agreed[key] = math.NaN()
		}
	}
	return agreed
}
