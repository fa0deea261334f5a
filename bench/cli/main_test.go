package cli

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/bench/internal/report"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"grouprr": func() { Main() }}) }

// TestScripts runs the command as a user would. Beside testscript's own commands there is
//
//	fails STATUS PATTERN ARGS...
//
// which expects that exit status, nothing on standard output, and a single line of error that matches.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "../../testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GROUPRR_CACHE", filepath.Join(env.WorkDir, "cache"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"fails": func(ts *testscript.TestScript, _ bool, args []string) {
			exit, failed := errors.AsType[*exec.ExitError](ts.Exec("grouprr", args[2:]...))
			notes := ts.ReadFile("stderr")
			_, message, _ := strings.Cut("\n"+notes, "\ngrouprr: ")
			if !failed || strconv.Itoa(exit.ExitCode()) != args[0] || ts.ReadFile("stdout") != "" || strings.Count(message, "\n") != 1 || !strings.Contains(message, args[1]) {
				ts.Fatalf("want status %s and one line with %q; got %v and %q", args[0], args[1], exit, notes)
			}
		}},
	})
}

func grouprr(t *testing.T, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), "grouprr", args...)
}

// The trial allocates over 20 MB for its lists. With a sample every 512 KB on average, all go unseen with odds of e⁻⁴⁰.
func TestAMemoryProfileCoversTheTrials(t *testing.T) {
	dir := t.TempDir()
	testenv.Must(0, grouprr(t, "run", "gen:er,nodes=10000", "-agrr-css-smooth", "--trials=1", "--no-wire", "--profile=mem", "--profile-dir", dir).Run())
	packed := testenv.Must(os.ReadFile(filepath.Join(dir, "mem.pprof")))
	if profile := testenv.Must(io.ReadAll(testenv.Must(gzip.NewReader(bytes.NewReader(packed))))); !bytes.Contains(profile, []byte("triangleInfluence")) {
		t.Fatal("the profile has no allocation of the trial")
	}
}

func TestInterruptKeepsFinishedTrialsAndStopsCleanly(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Go cannot send an interrupt to another process on Windows")
	}
	var notes strings.Builder
	command := grouprr(t, "run", "gen:er,nodes=2000", "--trials", "1000000", "--format", "jsonl")
	command.Stderr = &notes
	lines := bufio.NewScanner(testenv.Must(command.StdoutPipe()))
	testenv.Must(0, command.Start())
	for count := 0; lines.Scan(); count++ {
		if count == 2 {
			testenv.Must(0, command.Process.Signal(os.Interrupt))
		}
		if !strings.HasSuffix(lines.Text(), "}}") {
			t.Errorf("a record is cut short: %s", lines.Text())
		}
	}
	if err := command.Wait(); command.ProcessState.ExitCode() != exitFailure || !strings.HasSuffix(notes.String(), "\ngrouprr: interrupted\n") {
		t.Fatalf("ended with %v and %q", err, notes.String())
	}
}

func TestAFetchedNameWorksAsAGraph(t *testing.T) {
	server := httptest.NewServer(http.FileServer(http.Dir(filepath.Dir(testenv.Graph(t, "facebook_combined.txt.gz")))))
	defer server.Close()
	t.Setenv("GROUPRR_CACHE", t.TempDir())
	testenv.Must(grouprr(t, "datasets", "fetch", "facebook", "--mirror", server.URL).Output())
	if stats := testenv.Must(grouprr(t, "stats", "facebook").Output()); !strings.Contains(string(stats), "1,612,010") {
		t.Fatalf("got %s", stats)
	}
}

func TestAuditFailsOnlyForAnAlgorithmThatSaysItIsPrivate(t *testing.T) {
	for guarantee, fails := range map[engine.Guarantee]bool{engine.Proven: true, engine.Claimed: true, engine.AsPublished: false} {
		violated := engine.AuditReport{Guarantee: guarantee, Violated: true, Witnesses: []engine.AuditWitness{{Ratio: 2}}}
		for want, audit := range map[string]report.Audit{
			"violated":    {AuditReport: violated},
			"not audited": {AuditReport: engine.AuditReport{Guarantee: guarantee}, Error: "it panicked"},
		} {
			var out strings.Builder
			err := printAudits(console{out: &out}, []report.Audit{audit}, render.FormatTable)
			if (err != nil) != fails || !strings.Contains(out.String(), want) {
				t.Errorf("%s: error %v, output %s", guarantee, err, out.String())
			}
		}
	}
}
