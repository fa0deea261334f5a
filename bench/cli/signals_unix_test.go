//go:build unix

package cli

import (
	"encoding/json"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/internal/testenv"
)

// waitingSweep is a sweep whose program has a request, and answers once the file "proceed" exists.
type waitingSweep struct {
	*exec.Cmd
	scratch string // its TMPDIR
}

func startWaitingSweep(t *testing.T, keys string, wrapper ...string) waitingSweep {
	dir, scratch := t.TempDir(), t.TempDir()
	const script = `while read -r line; do touch asked; until [ -e proceed ]; do sleep 0.02; done; ` +
		`echo '{"estimate": 1}'; done`
	spec := "graphs = 'gen:er,nodes=20'\ntrials = 2\n[[program]]\nname = 'mine'\n" +
		"command = ['sh', '-c', " + strconv.Quote(script) + "]\n" + keys
	testenv.Must(0, os.WriteFile(filepath.Join(dir, "spec.toml"), []byte(spec), 0o666))
	words := slices.Concat(wrapper, []string{"grouprr", "sweep", "spec.toml", "--out=results"})
	command := exec.CommandContext(t.Context(), words[0], words[1:]...)
	command.Dir, command.Env = dir, append(os.Environ(), "TMPDIR="+scratch)
	testenv.Must(0, command.Start())
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if _, err := os.Stat(filepath.Join(dir, "asked")); err == nil {
			return waitingSweep{Cmd: command, scratch: scratch}
		}
	}
	t.Fatal("the program got no request")
	return waitingSweep{}
}

func (s waitingSweep) proceed() {
	testenv.Must(0, os.WriteFile(filepath.Join(s.Dir, "proceed"), nil, 0o666))
}

func TestAHangUpLeavesNoTemporaryGraph(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("the tests run under nohup")
	}
	s := startWaitingSweep(t, "")
	testenv.Must(0, s.Process.Signal(syscall.SIGHUP))
	err := s.Wait()
	if left := testenv.Must(os.ReadDir(s.scratch)); s.ProcessState.ExitCode() != exitFailure || len(left) > 0 {
		t.Errorf("ended with %v, and left %v", err, left)
	}
}

func TestASweepUnderNohupSurvivesAHangUp(t *testing.T) {
	s := startWaitingSweep(t, "", "nohup")
	testenv.Must(0, s.Process.Signal(syscall.SIGHUP))
	s.proceed()
	testenv.Must(0, s.Wait())
}

// The suspension outlasts the time limit.
func TestTimeUnderCtrlZIsNotAProgramsOwn(t *testing.T) {
	s := startWaitingSweep(t, "time_limit = 2")
	testenv.Must(0, s.Process.Signal(syscall.SIGSTOP))
	time.Sleep(2100 * time.Millisecond)
	testenv.Must(0, s.Process.Signal(syscall.SIGCONT))
	s.proceed()
	testenv.Must(0, s.Wait())
	var summary struct {
		Trials int
		Timed  int          `json:"timed_trials"`
		Spread bench.Spread `json:"trial_seconds_spread"`
	}
	text := testenv.Must(grouprr(t, "report", filepath.Join(s.Dir, "results"), "--format=jsonl").Output())
	testenv.Must(0, json.Unmarshal(text, &summary))
	if summary.Trials != 2 || summary.Timed != 1 || summary.Spread.Min <= 0 || summary.Spread.Max >= 2 {
		t.Errorf("the summary is %s", text)
	}
}
