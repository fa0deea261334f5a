package python

import (
	"cmp"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench/cli"
	"github.com/grouprr/grouprr/bench/internal/bridge"
	"github.com/grouprr/grouprr/internal/testenv"
)

// engineVariable tells the package where its engine is. Here that is this executable, so go test runs the tests again
// whenever the engine changes.
const engineVariable = "GROUPRR_ENGINE"

// TestMain is the engine unless go test has started it.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && !strings.HasPrefix(os.Args[1], "-test.") {
		cli.Main()
	}
	m.Run()
}

// needed is the modules that the tests import.
const needed = "cloudpickle, igraph, ipykernel, nbclient, networkx, numpy, pandas, pip, pytest, scipy, setuptools, wheel"

func TestPython(t *testing.T) {
	python := cmp.Or(os.Getenv(bridge.PythonVariable), "python3")
	if said, err := exec.Command(python, "-c", "import "+needed).CombinedOutput(); err != nil {
		lines := strings.Split(strings.TrimSpace(string(said)), "\n")
		cause := cmp.Or(lines[len(lines)-1], err.Error())
		testenv.Lacks(t, "a Python with "+needed+" ("+python+": "+cause+")", "python3-pytest and the like")
	}
	readSources(t)
	pytest := exec.CommandContext(t.Context(), python, "-m", "pytest", "--quiet", "-p", "no:cacheprovider")
	pytest.Env = append(os.Environ(), engineVariable+"="+testenv.Must(os.Executable()))
	said, err := pytest.CombinedOutput()
	t.Logf("%s", said)
	if err != nil {
		t.Fatal(err)
	}
}

// readSources makes the cache of test results depend on the Python files.
func readSources(t *testing.T) {
	for _, folder := range []string{".", filepath.Join(testenv.Root(t), "examples")} {
		testenv.Must(0, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
			if err == nil && (strings.HasSuffix(path, ".py") || strings.HasSuffix(path, ".ipynb")) {
				_, err = os.ReadFile(path)
			}
			return err
		}))
	}
}
