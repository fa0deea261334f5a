package runner

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/host"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bench/internal/program"
)

// This file ties the trials of an outside algorithm to one version of its code.

// sumCode gives each cell of an outside algorithm the checksums of its code.
func (s *Sweep) sumCode() (err error) {
	codes := map[*program.Program]*program.Code{}
	for at := range s.Jobs {
		job := &s.Jobs[at]
		switch {
		case job.program != nil:
			if codes[job.program] == nil {
				codes[job.program], err = s.readCode(*job.program)
			}
			job.code = codes[job.program]
			job.Program, job.Code = job.code.Main, job.code.All
		case job.isOutsideProtocol():
			job.Code, err = host.Build()
		default:
			continue
		}
		if err != nil {
			return err
		}
		s.Schema = Schema
	}
	return nil
}

func (s *Sweep) readCode(p program.Program) (*program.Code, error) {
	code, err := p.Code(s.options.SpecDir)
	if p.Files == nil && len(code.Files) == 0 {
		s.options.Note(fmt.Sprintf("no file of the program %s was found, so an edit would go unnoticed; "+
			"list its code in files, or write files = [] if it is all in the command", p.Name))
	} else if p.Files == nil {
		var names []string
		for _, file := range code.Files {
			names = append(names, filepath.Base(file))
		}
		s.options.Note(fmt.Sprintf("the code of %s is %s; if it has more, list it all in files", p.Name, output.List(names, 8)))
	}
	return code, err
}

// HasOutsideProtocols reports whether some cell's algorithm is a Go protocol of the user's own.
func (s *Sweep) HasOutsideProtocols() bool { return slices.ContainsFunc(s.Jobs, Job.isOutsideProtocol) }

// expectSubmittedCode gives a batch job's cells the checksums that they had when the job was submitted, so that
// checkCode notices an edit made while it waited.
func (s *Sweep) expectSubmittedCode(submitted *Manifest) {
	for at := range s.Jobs {
		job := &s.Jobs[at]
		same := slices.IndexFunc(submitted.Cells, func(c Cell) bool { return c.Algorithm == job.Algorithm })
		if job.Code != "" && same >= 0 {
			job.Program, job.Code = submitted.Cells[same].Program, submitted.Cells[same].Code
			s.Cells[at] = job.Cell
		}
	}
}

// checkCode refuses to run or store a trial under a checksum that its code no longer has.
func (r *run) checkCode(job Job) error {
	now := program.Checksums{All: r.shared.Build}
	if job.code != nil {
		now = job.code.Checksums
	}
	asExpected := now.Main == job.Program && (job.Code == "" || now.All == job.Code)
	if asExpected && (job.code == nil || !job.code.Changed()) {
		return nil
	}
	err := fmt.Errorf("the code of %s has changed since the sweep was started or submitted; "+
		"start it again to run the new code", job.Algorithm)
	if job.code != nil && job.program.Files == nil {
		return fmt.Errorf("%w, and if the program writes any of %s, list its code in files", err,
			output.List(job.code.Files, 4))
	}
	return err
}

// versionOf names an outside algorithm as far as a folder of version 2 knows its code.
func versionOf(s axes.Setting) string {
	return strings.TrimSpace(s.Algorithm.String() + " " + s.Program)
}

// adopt lets the trials from before version 3, which have no checksum of all their code, count for the code that
// first resumes them. The manifest keeps the choice, so that any later edit is noticed.
func (s *Sweep) adopt(results *Results) {
	present := map[string]string{}
	for _, cell := range s.Cells {
		present[versionOf(cell.Setting)] = cell.Code
	}
	s.Adopted = map[string]string{}
	maps.Copy(s.Adopted, results.Adopted)
	for id := range results.trials {
		version := versionOf(id.Setting)
		if id.Setting.Code == "" && present[version] != "" && s.Adopted[version] == "" {
			s.Adopted[version] = present[version]
			s.options.Note(fmt.Sprintf("the stored trials of %s have no checksum of all its code, "+
				"so they are taken to be of the present code", id.Setting.Algorithm))
		}
	}
	results.moveAdopted(s.Adopted)
}

// moveAdopted files adopted trials under the checksums that they were given.
func (r *Results) moveAdopted(adopted map[string]string) {
	for _, old := range slices.Collect(maps.Keys(r.trials)) {
		now := old
		now.Setting.Code = adopted[versionOf(old.Setting)]
		if old.Setting.Code == "" && now != old {
			maps.Copy(r.trials[old], r.trials[now])
			r.trials[now] = r.trials[old]
			delete(r.trials, old)
		}
	}
}
