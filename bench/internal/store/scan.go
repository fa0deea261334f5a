package store

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/grouprr/grouprr/bench"
)

// This file goes once through the files of trials. It checks every line, and keeps only where the sound ones are.

// scan is the state of that pass.
type scan struct {
	*Folder
	shelves  map[Identity]*shelf
	byDigest map[string]*shelf
	version1 map[string][]Cell // the cells of each spec in a line of version 1
}

// shelf gathers the lines of one cell.
type shelf struct {
	Identity
	places   []place
	unsealed []unsealed
}

func (f *Folder) scanTrials() error {
	s := scan{Folder: f, shelves: map[Identity]*shelf{}, byDigest: map[string]*shelf{}, version1: map[string][]Cell{}}
	for file, name := range f.files {
		path := filepath.Join(f.dir, name)
		err := eachLine(path, func(text []byte, at position) error {
			err := s.add(text, place{offset: at.offset, file: int32(file), length: int32(len(text))}, at.line)
			if errors.Is(err, errNewer) {
				return err
			}
			if err != nil {
				f.damaged.add(path, at.line)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	s.compareUnsealed()
	f.index = map[Identity][]place{}
	for id, shelf := range s.shelves {
		f.index[id] = inOrder(shelf.places)
	}
	return nil
}

// inOrder sorts places by their trials' numbers. Where a trial is there twice, the first place counts.
func inOrder(places []place) []place {
	slices.SortStableFunc(places, func(a, b place) int { return cmp.Compare(a.number, b.number) })
	return slices.CompactFunc(places, func(a, b place) bool { return a.number == b.number })
}

// add shelves a line, or returns why it cannot be trusted.
func (s *scan) add(text []byte, p place, line int) error {
	if !wasSealed(text) {
		return s.addUnsealed(text, p, line)
	}
	if !intact(text) {
		return errChecksum
	}
	number, tail, err := skim(text)
	into := s.byDigest[tail.CellID]
	if err != nil || into == nil {
		into, err = s.shelfOfLine(text)
	}
	if err != nil || s.withdrawn[tail.Launch] {
		return err
	}
	s.byDigest[tail.CellID] = into
	p.number, p.sealed = int32(number), true
	into.places = append(into.places, p)
	return nil
}

// shelfOfLine reads the whole of an intact line, as is needed only for the first of each cell.
func (s *scan) shelfOfLine(text []byte) (*shelf, error) {
	var l Line
	malformed := json.Unmarshal(text, &l)
	if err := cmp.Or(checkVersion(l.Schema, bench.Schema), malformed); err != nil {
		return nil, err
	}
	if l.Setting == nil || l.CellID == "" {
		return nil, errors.New("it names no cell")
	}
	return s.shelf(l.identity()), nil
}

func (s *scan) shelf(id Identity) *shelf {
	if s.shelves[id] == nil {
		s.shelves[id] = &shelf{Identity: id}
	}
	return s.shelves[id]
}

// damage is the lines that were left out. It names only the first few, since a whole file may be spoilt.
type damage struct {
	named []string
	count int
}

func (d *damage) add(path string, line int) {
	const mostNamed = 10
	d.count++
	if len(d.named) < mostNamed {
		d.named = append(d.named, fmt.Sprintf("%s:%d is damaged and was left out", path, line))
	}
}

// Damage returns notes on the lines that were left out.
func (f *Folder) Damage() []string {
	d := f.damaged
	if d.count == len(d.named) {
		return d.named
	}
	return append(slices.Clone(d.named), fmt.Sprintf("In all, %d lines are damaged and were left out", d.count))
}

// near allows for the rounding of a sum whose terms have a size of scale, and for another kind of processor.
func near(a, b, scale float64) bool { return math.Abs(a-b) <= 1e-9*scale }
