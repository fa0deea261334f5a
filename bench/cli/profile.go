package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/pkg/profile"
	"github.com/spf13/pflag"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/hotspots"
	"github.com/grouprr/grouprr/bench/internal/slurm"
)

type profileKind string

var profiles = map[profileKind]struct {
	mode         func(*profile.Profile)
	file, viewer string
}{
	"cpu":   {profile.CPUProfile, "cpu.pprof", "go tool pprof -http localhost:8080 -tagfocus phase=count"},
	"mem":   {allocations, "mem.pprof", "go tool pprof -top"},
	"trace": {profile.TraceProfile, "trace.out", "go tool trace"},
}

// allocations names the sampling rate, which the library would otherwise set to zero. It stays as it was, since
// the samples taken so far are scaled by it too.
func allocations(p *profile.Profile) {
	profile.MemProfileRate(runtime.MemProfileRate)(p)
	profile.MemProfileAllocs(p)
}

type profileFlags struct {
	kind     profileKind
	dir      string
	counting hotspots.Counting
}

func (f *profileFlags) add(flags *pflag.FlagSet) {
	flags.Var(choice(&f.kind, "", "cpu", "mem", "trace"), "profile", "profile the trials")
	flags.StringVar(&f.dir, "profile-dir", ".", "the `folder` for the profile")
}

func (f *profileFlags) path() string { return filepath.Join(f.dir, profiles[f.kind].file) }

func (f *profileFlags) start() (stop func(), err error) {
	chosen, wanted := profiles[f.kind]
	if !wanted {
		return func() {}, nil
	}
	// The library ends the process if it cannot create its file, so that is tried first.
	dir := cmp.Or(f.dir, ".")
	if err := cmp.Or(os.MkdirAll(dir, 0o777), os.WriteFile(f.path(), nil, 0o666)); err != nil {
		return nil, fmt.Errorf("cannot write the profile: %w", err)
	}
	running := profile.Start(chosen.mode, profile.ProfilePath(dir), profile.Quiet, profile.NoShutdownHook)
	return func() {
		if f.kind == "mem" {
			runtime.GC() // the profile ends at the last collection
		}
		running.Stop()
	}, nil
}

// watch returns add, extended to keep what the profile's summary needs of each trial.
func (f *profileFlags) watch(add func(axes.Trial) error) func(axes.Trial) error {
	return func(t axes.Trial) error {
		f.counting.Add(t.Record)
		return add(t)
	}
}

// summarize says what a finished profile shows, and how to view it.
func (f *profileFlags) summarize(c console) error {
	if f.kind == "" {
		return nil
	}
	command := profiles[f.kind].viewer + " " + slurm.Quote(f.path())
	if f.kind != "cpu" {
		c.note(fmt.Sprintf("wrote %s; view it with: %s", f.path(), command))
		return nil
	}
	file, err := os.Open(f.path())
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read from
	top, err := f.counting.Describe(file)
	if err != nil {
		return fmt.Errorf("%s: %w", f.path(), err)
	}
	_, err = fmt.Fprintf(c.notes, "%s\nwrote %s; for its flame graph at http://localhost:8080/ui/flamegraph, run:\n  %s\n",
		top, f.path(), command)
	return err
}
