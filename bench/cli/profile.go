package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/pkg/profile"
	"github.com/spf13/pflag"
)

type profileKind string

var profiles = map[profileKind]struct {
	mode         func(*profile.Profile)
	file, viewer string
}{
	"cpu":   {profile.CPUProfile, "cpu.pprof", "go tool pprof -top -tagfocus phase=count"},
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
	kind profileKind
	dir  string
}

func (f *profileFlags) add(flags *pflag.FlagSet) {
	flags.Var(choice(&f.kind, "", "cpu", "mem", "trace"), "profile", "profile the trials")
	flags.StringVar(&f.dir, "profile-dir", ".", "the `folder` for the profile")
}

func (f *profileFlags) start(c console) (stop func(), err error) {
	chosen, wanted := profiles[f.kind]
	if !wanted {
		return func() {}, nil
	}
	// The library ends the process if it cannot create its file, so that is tried first.
	dir := cmp.Or(f.dir, ".")
	path := filepath.Join(dir, chosen.file)
	if err := cmp.Or(os.MkdirAll(dir, 0o777), os.WriteFile(path, nil, 0o666)); err != nil {
		return nil, fmt.Errorf("cannot write the profile: %w", err)
	}
	running := profile.Start(chosen.mode, profile.ProfilePath(dir), profile.Quiet, profile.NoShutdownHook)
	return func() {
		if f.kind == "mem" {
			runtime.GC() // the profile ends at the last collection
		}
		running.Stop()
		c.note(fmt.Sprintf("wrote %s; view it with: %s %[1]s", path, chosen.viewer))
	}, nil
}
