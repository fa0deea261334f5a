package runner

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/bridge"
	"github.com/grouprr/grouprr/bench/internal/host"
	"github.com/grouprr/grouprr/bench/internal/program"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/engine/protocol"
)

// This file ties the trials of an outside algorithm to one version of its code.

// sumCode gives each cell of an outside algorithm the checksums of its code.
func (s *Sweep) sumCode() (err error) {
	codes := map[*program.Program]*program.Code{}
	for at := range s.jobs {
		j := &s.jobs[at]
		switch {
		case j.program != nil:
			if codes[j.program] == nil {
				codes[j.program], err = s.readCode(*j.program)
			}
			j.code = codes[j.program]
			j.Program, j.Code = j.code.Main, j.code.All
		case j.isOutsideProtocol():
			j.Code, err = CodeOf(j.config.Protocol)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// CodeOf returns the checksum of the code of a user's protocol. That of a Go protocol is this executable's.
func CodeOf(p *protocol.Protocol) (string, error) {
	if sum, bridged := bridge.Code(p); bridged {
		return sum, nil
	}
	return host.Build()
}

// runsItsCode reports whether this process has the code that a job's cell names. A batch job's may be that of its
// submission.
func (j *job) runsItsCode() bool {
	sum, err := CodeOf(j.config.Protocol)
	return err == nil && sum == j.Code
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
		s.options.Note(fmt.Sprintf("the code of %s is %s; if it has more, list it all in files", p.Name,
			prose.List(names, 8)))
	}
	return code, err
}

// HasOutsideProtocols reports whether some cell's algorithm is a protocol of the user's own.
func (s *Sweep) HasOutsideProtocols() bool {
	return slices.ContainsFunc(s.jobs, func(j job) bool { return j.isOutsideProtocol() })
}

// expectSubmittedCode gives a batch job's cells the checksums that they had when the job was submitted, so that
// checkCode notices an edit made while it waited.
func (s *Sweep) expectSubmittedCode(submitted *store.Manifest) {
	for at := range s.jobs {
		j := &s.jobs[at]
		same := slices.IndexFunc(submitted.Cells, func(c store.Cell) bool { return c.Algorithm == j.Algorithm })
		if j.Code != "" && same >= 0 {
			j.Program, j.Code = submitted.Cells[same].Program, submitted.Cells[same].Code
		}
	}
	schedule.NameGroups(&s.Manifest)
}

// checkCode refuses to run or store a trial under a checksum that its code no longer has.
func (r *run) checkCode(j *job) error {
	asExpected := j.Code == "" || j.runsItsCode()
	if j.code != nil {
		asExpected = j.code.Main == j.Program && (j.Code == "" || j.code.All == j.Code) && !j.code.Changed()
	}
	if asExpected {
		return nil
	}
	err := fmt.Errorf("the code of %s has changed since the sweep was started or submitted; "+
		"start it again to run the new code", j.Algorithm)
	if j.code != nil && j.program.Files == nil {
		return fmt.Errorf("%w, and if the program writes any of %s, list its code in files", err,
			prose.List(j.code.Files, 4))
	}
	return err
}
