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

func TestTheFormatsForProgramsWarnOfADamagedLine(t *testing.T) {
	s := newTranscript(t)
	s.unpack("sweep")
	s.unpack("records")
	write := func(name, text string) {
		testenv.Must(0, os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o666))
	}
	write("sweep/trials-1.jsonl", strings.Replace(s.read("sweep/trials-1.jsonl"), `"estimate"`, `"estimatf"`, 1))
	write("cut.jsonl", s.read("records/records.jsonl")+`{"schema":1,"gra`)
	for _, flags := range []string{"--trials", "--no-files --format csv", "--no-files --format jsonl"} {
		_, notes := s.run("report sweep cut.jsonl " + flags)
		for _, want := range []string{"warning: sweep: ", "trials-1.jsonl", "warning: cut.jsonl:"} {
			if !strings.Contains(notes, want) {
				t.Errorf("with %s, %q is not in the notes %q", flags, want, notes)
			}
		}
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
