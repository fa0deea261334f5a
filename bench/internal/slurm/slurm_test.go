package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/internal/testenv"
)

func TestNamesStayTextInTheScript(t *testing.T) {
	const name = "it's $(touch made) `touch made`; \"x\" %A\n#SBATCH --hold\n"
	dir := filepath.Join(t.TempDir(), name)
	testenv.Must(0, os.Mkdir(dir, 0o777))
	array := Array{
		Shards: 9, Tasks: []int{0, 1, 2, 5, 7, 8}, CPUs: 2, Memory: 1 << 30,
		Command: []string{"printf", "[%s]", name}, WorkDir: dir, LogDir: dir, CacheDir: dir,
	}
	shell := exec.CommandContext(t.Context(), "sh", "-c", array.Script())
	shell.Dir, shell.Env = dir, append(os.Environ(), "SLURM_ARRAY_JOB_ID=4", "SLURM_ARRAY_TASK_ID=5", "SLURM_CPUS_PER_TASK=3")
	testenv.Must(0, shell.Run())
	got, want := string(testenv.Must(os.ReadFile(filepath.Join(dir, "4_5.log")))), "["+name+"][--shard][5/9][--workers][3]"
	if got != want {
		t.Errorf("the command got %q, want %q", got, want)
	}
	if entries := testenv.Must(os.ReadDir(dir)); len(entries) != 1 {
		t.Errorf("the script made %v", entries)
	}
	// sbatch reads directives only up to the first command.
	directives, _, _ := strings.Cut(array.Script(), "set -eu\n")
	if !strings.Contains(directives, "--array=0-2,5,7-8\n") || !strings.Contains(directives, "--mem=1024M") ||
		strings.Contains(directives, "hold") {
		t.Errorf("the directives are %q", directives)
	}
}

func TestAnArrayOfTheUsersOnlyNarrowsAndThrottles(t *testing.T) {
	for _, c := range []struct{ words, variable, wantArray, wantWords string }{
		{"--time=5 -p short", "", "--array=0-7", "--time=5 -p short"},
		{"--array=%2 --quiet", "", "--array=0-7%2", ""},
		{"--arr 1,4-99:2%3 -Q", "5", "--array=1,4,6%3", ""},
		{"-QHa2-3 -JQa --qos=a", "", "--array=2-3", "-H -JQa --qos=a"},
		{"-a %4 --wait", "", "--array=0-7%4", "--wait"},
		{"", "[0-1]", "--array=0-1", ""},
	} {
		variables := map[string]string{"SBATCH_ARRAY_INX": c.variable}
		o := testenv.Must(ParseOptions(strings.Fields(c.words), func(name string) string { return variables[name] }))
		tasks := slices.DeleteFunc([]int{0, 1, 2, 3, 4, 5, 6, 7}, func(task int) bool { return !o.selects(task) })
		a := Array{Throttle: o.throttle, Tasks: tasks}
		if words := strings.Join(o.words, " "); a.arrayOption() != c.wantArray || words != c.wantWords {
			t.Errorf("%+v: got %s and %q", c, a.arrayOption(), words)
		}
	}
	for _, word := range []string{"--array", "--array=x", "--array=3-1", "--array=0-3:0", "--array=%", "--comment=a\nb"} {
		if _, err := ParseOptions([]string{word}, os.Getenv); err == nil {
			t.Errorf("%q was accepted", word)
		}
	}
}

func TestTheUsersWayToAskForMemoryReplacesOurs(t *testing.T) {
	for _, c := range []struct {
		option, variable string
		ours             bool
	}{
		{option: "--time=5", ours: true},
		{option: "--mem-per-cpu=2G"},
		{variable: "SBATCH_MEM_PER_CPU"},
		{variable: "SBATCH_MEM_PER_GPU"},
	} {
		getenv := func(name string) string { return map[string]string{c.variable: "2G"}[name] }
		a := Array{Tasks: []int{0}, Options: testenv.Must(ParseOptions(strings.Fields(c.option), getenv))}
		if strings.Contains(a.script(nil), "--mem=") != c.ours {
			t.Errorf("%+v: the script is\n%s", c, a.script(nil))
		}
	}
}

func TestSlurmsOwnErrorIsFoundInALog(t *testing.T) {
	a := Array{Tasks: []int{0}, LogDir: t.TempDir()}
	for _, start := range []string{"", "slurmstepd: ", "slurmstepd-node7: ", "[2026-01-02T03:04:05.678] "} {
		line := start + "error: Detected 1 oom_kill event in StepId=4.batch."
		log := "read error: rates.txt: 9 nodes\n" + line + "\n"
		testenv.Must(0, os.WriteFile(filepath.Join(a.LogDir, "4_0.log"), []byte(log), 0o666))
		if cause := a.cause("4"); !strings.HasPrefix(cause, line) {
			t.Errorf("for %q the cause is %q", line, cause)
		}
	}
}
