//go:build unix

package cli

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/internal/testenv"
)

// waitingSweep is a sweep whose program has a request, and answers once the file "proceed" exists.
type waitingSweep struct {
	*exec.Cmd
	scratch string // its TMPDIR
}

func startWaitingSweep(t *testing.T, wrapper ...string) waitingSweep {
	dir, scratch := t.TempDir(), t.TempDir()
	const script = `while read -r line; do [ -e proceed ] || echo >asked; until [ -e proceed ]; do sleep 0.02; done; ` +
		`echo '{"estimate": 1}'; done`
	spec := "graphs = 'gen:er,nodes=20'\ntrials = 2\n[[program]]\nname = 'mine'\n" +
		"command = ['sh', '-c', " + strconv.Quote(script) + "]\n"
	testenv.Must(0, os.WriteFile(filepath.Join(dir, "spec.toml"), []byte(spec), 0o666))
	testenv.Must(0, syscall.Mkfifo(filepath.Join(dir, "asked"), 0o666))
	words := slices.Concat(wrapper, []string{"grouprr", "sweep", "spec.toml", "--out=results"})
	command := exec.CommandContext(t.Context(), words[0], words[1:]...)
	command.Dir, command.Env = dir, append(os.Environ(), "TMPDIR="+scratch)
	testenv.Must(0, command.Start())
	testenv.Must(os.ReadFile(filepath.Join(dir, "asked"))) // which waits for the program to write
	return waitingSweep{Cmd: command, scratch: scratch}
}

func (s waitingSweep) proceed() {
	testenv.Must(0, os.WriteFile(filepath.Join(s.Dir, "proceed"), nil, 0o666))
}

func TestAHangUpLeavesNoTemporaryGraph(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("the tests run under nohup")
	}
	s := startWaitingSweep(t)
	testenv.Must(0, s.Process.Signal(syscall.SIGHUP))
	err := s.Wait()
	if left := testenv.Must(os.ReadDir(s.scratch)); s.ProcessState.ExitCode() != exitFailure || len(left) > 0 {
		t.Errorf("ended with %v, and left %v", err, left)
	}
}

func TestASweepUnderNohupSurvivesAHangUp(t *testing.T) {
	s := startWaitingSweep(t, "nohup")
	testenv.Must(0, s.Process.Signal(syscall.SIGHUP))
	s.proceed()
	testenv.Must(0, s.Wait())
}

func TestATrialUnderCtrlZHasNoTime(t *testing.T) {
	s := startWaitingSweep(t)
	testenv.Must(0, s.Process.Signal(syscall.SIGSTOP))
	var status syscall.WaitStatus
	testenv.Must(syscall.Wait4(s.Process.Pid, &status, syscall.WUNTRACED, nil)) // until it has stopped
	testenv.Must(0, s.Process.Signal(syscall.SIGCONT))
	s.proceed()
	testenv.Must(0, s.Wait())
	var untimed []bool
	for line := range bytes.Lines(testenv.Must(grouprr(t, "report", filepath.Join(s.Dir, "results"), "--trials").Output())) {
		var record bench.Record
		testenv.Must(0, json.Unmarshal(line, &record))
		untimed = append(untimed, record.Untimed)
		if record.Untimed != (record.Seconds.Total == 0) {
			t.Errorf("the record is %s", line)
		}
	}
	if !slices.Equal(untimed, []bool{true, false}) {
		t.Errorf("the trials are untimed as in %v", untimed)
	}
}
