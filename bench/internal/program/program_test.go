//go:build unix

package program

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

func shell(t *testing.T, script string) *Runner {
	r := &Runner{Program: Program{Name: "mine", Command: []string{"sh", "-c", script}}, Dir: t.TempDir(), Note: func(string) {}}
	t.Cleanup(func() { _ = r.Close(t.Context()) })
	return r
}

func TestAProgramStaysUpAndReadsItsRequests(t *testing.T) {
	r := shell(t, `n=0; while read -r line; do echo "$line" >request; n=$((n+1)); printf '\n{"estimate": %d, "upload_bytes": 0, "more": []}\r\n' $n; done; touch finished`)
	for trial := range 3 {
		a := testenv.Must(r.Ask(t.Context(), Request{Graph: "/g", Nodes: 4, Subgraph: "triangle", Epsilon: 0.5, Seed: 1<<64 - 1, Trial: trial, Reduction: 8}))
		if *a.Estimate != float64(trial+1) || *a.UploadBytes != 0 || a.DownloadBytes != nil || a.EdgeEpsilon != nil || *a.Seconds <= 0 {
			t.Fatalf("trial %d: %+v", trial, a)
		}
	}
	const want = `{"graph":"/g","nodes":4,"subgraph":"triangle","epsilon":0.5,"seed":18446744073709551615,"trial":2,"reduction":8}` + "\n"
	if got := string(testenv.Must(os.ReadFile(filepath.Join(r.Dir, "request")))); got != want {
		t.Errorf("the program read %s", got)
	}
	testenv.Must(0, r.Close(t.Context()))
	testenv.Must(os.Stat(filepath.Join(r.Dir, "finished")))
}

func TestEveryMisbehaviourIsAnErrorWithTheEndOfStandardError(t *testing.T) {
	for script, want := range map[string]string{
		`exit 3`:                                    "ended without an answer (exit status 3)",
		`kill -SEGV $$`:                             "signal: segmentation fault",
		`sleep 600 & exit 0`:                        "exit status 0",
		`echo hello`:                                "`hello`, which is not a JSON object",
		`echo 5`:                                    "not a JSON object",
		`echo '{"estimate": NaN}'`:                  "not finite",
		`echo '{"estimate": -inf}'`:                 "not finite",
		`echo '{"estimate": 1e999}'`:                "estimate is not a finite number",
		`echo '{"estimate": "1"}'`:                  "estimate is not a finite number",
		`echo '{"estimate": 1e300}'`:                "must be within",
		`echo '{"estimate": null}'`:                 "has no estimate",
		`echo '{"estimate":1, "upload_bytes": -1}'`: "upload_bytes of -1",
		`yes '{"estimate": 1}'`:                     "more than one line",
		`yes ''`:                                    "more than a megabyte",
		`cat /dev/zero`:                             "more than a megabyte",
	} {
		_, err := shell(t, "read line; seq 5000 >&2; "+script).Ask(t.Context(), Request{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "4999\n    5000") || len(err.Error()) > 1000 {
			t.Errorf("%s: want a short error with %q, got %v", script, want, err)
		}
	}
}

func TestASecondAnswerToTheFirstRequestIsSeenAtOnce(t *testing.T) {
	usual := settling
	defer func() { settling = usual }()
	settling = time.Minute // however busy the machine is; the wait ends with the program
	r := shell(t, `read -r line; echo '{"estimate": 1}'; sleep 0.05; echo '{"estimate": 1}'`)
	if _, err := r.Ask(t.Context(), Request{}); !errors.As(err, new(*SurplusError)) {
		t.Errorf("got %v", err)
	}
}

func TestALateSecondAnswerIsASurplus(t *testing.T) {
	const answer = `echo '{"estimate": 1}'`
	r := shell(t, "n=0; while read -r line; do "+answer+"; [ $n != 1 ] || { sleep 0.05; "+answer+"; }; sleep 0.05; n=$((n+1)); done")
	var err error
	for trial := 0; trial < 3 && err == nil; trial++ {
		_, err = r.Ask(t.Context(), Request{Trial: trial})
	}
	err = cmp.Or(err, r.Close(t.Context()))
	if _, found := errors.AsType[*SurplusError](err); !found {
		t.Errorf("got %v", err)
	}
}

func TestLastWordsAreNoAnswerAndUnknownKeysAreNotedOnce(t *testing.T) {
	r := shell(t, `while read -r line; do echo '{"Estimate": 1, "download": 5, "seed": 1}'; done; echo finished`)
	var notes []string
	r.Note = func(line string) { notes = append(notes, line) }
	for range 2 {
		testenv.Must(r.Ask(t.Context(), Request{}))
	}
	testenv.Must(0, r.Close(t.Context()))
	if len(notes) != 1 || !strings.Contains(notes[0], `"download"`) || !strings.Contains(notes[0], "download_bytes") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestAProgramMayNotSpendMoreOnAnEdgeThanItWasGiven(t *testing.T) {
	r := shell(t, `while read -r line; do echo '{"estimate": 1, "edge_epsilon": 0.20000000298}'; done`)
	testenv.Must(r.Ask(t.Context(), Request{Epsilon: 0.1}))
	testenv.Must(r.Ask(t.Context(), Request{Epsilon: 0.2, Protect: protocol.ProtectEdge}))
	_, err := r.Ask(t.Context(), Request{Epsilon: 0.1, Protect: protocol.ProtectEdge})
	if err == nil || !strings.Contains(err.Error(), "may spend only 0.1") {
		t.Errorf("got %v", err)
	}
}

func TestAProgramStartsAgainAfterItsTimeLimit(t *testing.T) {
	r := shell(t, `while read -r line; do case $line in *'"trial":0'*) yes >&2;; esac; echo '{"estimate": 7}'; done`)
	r.TimeLimit = 0.2
	if _, err := r.Ask(t.Context(), Request{}); err == nil || !strings.Contains(err.Error(), "time limit of 200ms") {
		t.Fatalf("got %v", err)
	}
	r.TimeLimit = 0
	if a, err := r.Ask(t.Context(), Request{Trial: 1}); err != nil || *a.Estimate != 7 {
		t.Fatalf("got %+v and %v", a, err)
	}
}

func TestAMissingProgramIsNamed(t *testing.T) {
	for command, want := range map[string]string{"./absent": "no such file", "python3 mine.py": "no shell"} {
		r := Runner{Program: Program{Name: "mine", Command: []string{command}}, Dir: t.TempDir()}
		if _, err := r.Ask(t.Context(), Request{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", command, err)
		}
	}
}

// family ignores the signals that it can, starts descendants, and lists them all in the file pids.
func family() string {
	script := `trap '' INT TERM HUP; echo $$ >list; (sleep 600 & echo $! >>list); `
	if runtime.GOOS == "linux" {
		script += `(setsid sleep 600 >/dev/null 2>&1 & echo $! >>list); `
	}
	return script + `mv list pids; read line; echo '{"estimate": 1}'; exec sleep 600`
}

func await(t *testing.T, what string, done func() bool) {
	for deadline := time.Now().Add(30 * time.Second); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for " + what)
		}
	}
}

func survivors(dir string) (count int) {
	for pid := range strings.FieldsSeq(string(testenv.Must(os.ReadFile(filepath.Join(dir, "pids"))))) {
		if syscall.Kill(testenv.Must(strconv.Atoi(pid)), 0) == nil {
			count++
		}
	}
	return count
}

func TestNothingOutlivesTheRunner(t *testing.T) {
	for name, end := range map[string]func(*Runner){
		"close": func(r *Runner) { testenv.Must(0, r.Close(t.Context())) },
		"interrupt": func(r *Runner) {
			ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
			defer cancel()
			if _, err := r.Ask(ctx, Request{}); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("got %v", err)
			}
		},
	} {
		r := shell(t, family())
		if testenv.Must(r.Ask(t.Context(), Request{})); survivors(r.Dir) < 2 {
			t.Fatal("the program started nothing")
		}
		end(r)
		await(t, "the end after "+name, func() bool { return survivors(r.Dir) == 0 })
	}
}

func TestNothingOutlivesAKilledSweep(t *testing.T) {
	const variable = "GROUPRR_TEST_FAMILY"
	if dir := os.Getenv(variable); dir != "" {
		r := Runner{Program: Program{Command: []string{"sh", "-c", family()}}, Dir: dir}
		for {
			testenv.Must(r.Ask(t.Context(), Request{}))
		}
	}
	dir := t.TempDir()
	t.Setenv(variable, dir)
	sweep := exec.CommandContext(t.Context(), os.Args[0], "-test.run="+t.Name())
	testenv.Must(0, sweep.Start())
	await(t, "the start", func() bool { _, err := os.Stat(filepath.Join(dir, "pids")); return err == nil })
	if testenv.Must(0, sweep.Process.Kill()); sweep.Wait() == nil {
		t.Fatal("the sweep ended by itself")
	}
	await(t, "the end", func() bool { return survivors(dir) == 0 })
}

func TestTheChecksumFollowsTheCodeAndNotWhatItWrites(t *testing.T) {
	files := map[string]string{
		"a": "", "b": "", "log.txt": "", "unused.py": "# unused", "util.py": "", "src/deep.py": "", "my tool.R": "",
		"mine.py":  "import os as system, util\nopen('log.txt', 'a') # unused",
		"run.sh":   "exec python3 mine.py >>./log.txt",
		"build.sh": "cc -o ./a algo.c && ./a", "algo.c": "",
		"path.py":         "sys.path.append('src')\nimport deep",
		"pkg/__main__.py": "from . import part", "pkg/part.py": "",
	}
	for _, c := range []struct {
		command, listed []string
		code            string
	}{
		{command: []string{"python3", "-u", "a", "b"}, code: "a"},
		{command: []string{"./a", "b"}, code: "a"},
		{command: []string{"./python3", "b"}, code: "b"},
		{command: []string{"python3", "a"}, listed: []string{"b"}, code: "b"},
		{command: []string{"python3", "a"}, listed: []string{}},
		{command: []string{"python3", "-m", "mine"}, code: "mine.py util.py"},
		{command: []string{"python3", "-m", "pkg"}, code: "pkg/__main__.py pkg/part.py"},
		{command: []string{"python3", "-c", "from mine import main"}, code: "mine.py util.py"},
		{command: []string{"env", "X=1", "python3", "mine.py", "log.txt"}, code: "mine.py util.py"},
		{command: []string{"env", "PYTHONPATH=src", "python3", "-mdeep"}, code: "src/deep.py"},
		{command: []string{"sh", "-c", "cd src && python3 deep.py 2>../log.txt"}, code: "src/deep.py"},
		{command: []string{"sh", "-c", "nice ./a; Rscript 'my tool.R'"}, code: "a my tool.R"},
		{command: []string{"sh", "run.sh"}, code: "mine.py run.sh util.py"},
		{command: []string{"sh", "build.sh"}, code: "algo.c build.sh"},
		{command: []string{"python3", "path.py"}, code: "path.py src/deep.py"},
	} {
		dir, p := t.TempDir(), Program{Command: c.command, Files: c.listed}
		write := func(name, text string) {
			testenv.Must(0, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
			testenv.Must(0, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o777))
		}
		for name, text := range files {
			write(name, text)
		}
		var noticed []string
		for _, name := range slices.Sorted(maps.Keys(files)) {
			before := testenv.Must(p.Code(dir))
			write(name, files[name]+"\n")
			changed := testenv.Must(p.Code(dir)).All != before.All
			if changed {
				noticed = append(noticed, name)
			}
			if before.Changed() != changed {
				t.Errorf("%q: the edit of %s is not seen in the same way while it runs", c.command, name)
			}
		}
		if got := strings.Join(noticed, " "); got != c.code {
			t.Errorf("%q: its code is %q, want %q", c.command, got, c.code)
		}
	}
}

func TestTheGraphHasEachEdgeOnceAndNoLoops(t *testing.T) {
	g, _, err := csr.Read(t.Context(), strings.NewReader("3 0\n1 0\n2 2\n0 1\n"), "g", csr.ReadOptions{})
	var text strings.Builder
	if err := errors.Join(err, WriteGraph(&text, g)); err != nil || text.String() != "0 1\n0 3\n" {
		t.Fatalf("got %q and %v", text.String(), err)
	}
}
