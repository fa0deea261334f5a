package collect

import (
	"fmt"
	"iter"
	"os"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/results"
)

// spool keeps lines of records in a temporary file. A pipe cannot be read twice, and its lines may not fit in memory.
type spool struct {
	file  *os.File // nil until there is a line
	size  int64
	lines map[*results.Cell][]span
}

type span struct {
	start  int64
	length int
}

func (s *spool) add(cell *results.Cell, line []byte) (err error) {
	if s.file == nil {
		s.file, err = os.CreateTemp("", "grouprr-trials-")
		if err != nil {
			return fmt.Errorf("cannot keep the trials for a second reading: %w", err)
		}
		// Where an open file can be removed, none is left behind if a reader such as head ends this process.
		_ = os.Remove(s.file.Name())
		s.lines = map[*results.Cell][]span{}
	}
	if _, err := s.file.Write(line); err != nil {
		return fmt.Errorf("cannot keep the trials for a second reading: %w", err)
	}
	s.lines[cell] = append(s.lines[cell], span{s.size, len(line)})
	s.size += int64(len(line))
	return nil
}

func (s *spool) trials(cell *results.Cell) iter.Seq2[axes.Trial, error] {
	return func(yield func(axes.Trial, error) bool) {
		for _, place := range s.lines[cell] {
			if !yield(s.read(place)) {
				return
			}
		}
	}
}

func (s *spool) read(place span) (axes.Trial, error) {
	line := make([]byte, place.length)
	if _, err := s.file.ReadAt(line, place.start); err != nil {
		return axes.Trial{}, err
	}
	return parseRecord(line)
}

// close ignores errors, since the file has served its purpose.
func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
}
