package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/internal/testenv"
)

func TestNamesStayTextInTheScript(t *testing.T) {
	const name = "it's $(touch made) `touch made`; \"x\" %A\n#SBATCH --hold\n"
	dir := filepath.Join(t.TempDir(), name)
	testenv.Must(0, os.Mkdir(dir, 0o777))
	array := Array{Shards: 9, Tasks: []int{0, 1, 2, 5, 7, 8}, CPUs: 2, Memory: 1 << 30, Command: []string{"printf", "[%s]", name}, WorkDir: dir, LogDir: dir}
	shell := exec.CommandContext(t.Context(), "sh", "-c", array.Script())
	shell.Dir, shell.Env = dir, append(os.Environ(), "SLURM_ARRAY_JOB_ID=4", "SLURM_ARRAY_TASK_ID=5", "SLURM_CPUS_PER_TASK=3")
	testenv.Must(0, shell.Run())
	if got, want := string(testenv.Must(os.ReadFile(filepath.Join(dir, "4_5.log")))), "["+name+"][--shard][5/9][--workers][3]"; got != want {
		t.Errorf("the command got %q, want %q", got, want)
	}
	if entries := testenv.Must(os.ReadDir(dir)); len(entries) != 1 {
		t.Errorf("the script made %v", entries)
	}
	// sbatch reads directives only up to the first command.
	directives, _, _ := strings.Cut(array.Script(), "set -eu\n")
	if !strings.Contains(directives, "--array=0-2,5,7-8\n") || !strings.Contains(directives, "--mem=1024M") || strings.Contains(directives, "hold") {
		t.Errorf("the directives are %q", directives)
	}
}
