package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/internal/testenv"
)

func TestAFolderIsRefusedForAReportWithoutFiles(t *testing.T) {
	var out, notes strings.Builder
	args := []string{"report", filepath.Join(testenv.Root(t), "testdata", "sweep-v1"), "--no-files", "--out", t.TempDir()}
	status := execute(t.Context(), args, console{out: &out, notes: &notes})
	if status == 0 || !strings.Contains(notes.String(), "only one") {
		t.Errorf("the command printed %q and noted %q", out.String(), notes.String())
	}
}

func TestAReportIsSavedThoughNobodyReadsItsOutput(t *testing.T) {
	reader, writer, err := os.Pipe()
	testenv.Must(0, err)
	testenv.Must(0, reader.Close())
	dir := t.TempDir()
	command := grouprr(t, "report", filepath.Join(testenv.Root(t), "testdata", "sweep-v1"), "--format", "csv", "--out", dir)
	command.Stdout = writer
	if err := command.Run(); err == nil {
		t.Error("writing to a closed pipe did not stop the command")
	}
	testenv.Must(0, writer.Close())
	testenv.Must(os.Stat(filepath.Join(dir, "index.html")))
}
