package experiments

import (
	"testing"

	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestEverySpecIsListedAndValid(t *testing.T) {
	if files := testenv.Must(specs.ReadDir("specs")); len(files) != len(Names) {
		t.Errorf("%d files for %d names", len(files), len(Names))
	}
	for _, name := range Names {
		if parsed, err := spec.Parse(nil, name, testenv.Must(Spec(name, 6))); err != nil || parsed.Title == "" {
			t.Errorf("%s: error %v, or no title", name, err)
		}
	}
}
