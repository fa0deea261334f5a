package cli

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"encoding/csv"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/grouprr/grouprr/internal/testenv"
)

// These tests compare whole outputs with the files in testdata/golden, so that a reviewer sees all that a change does.

var recordWith = flag.String("record", "", "write the golden files from this `binary`; grouprr is the one under test")

// transcript runs commands in a folder of its own, and collects what a golden file holds.
type transcript struct {
	*testing.T
	dir  string
	text strings.Builder
}

func newTranscript(t *testing.T) *transcript {
	t.Parallel()
	return &transcript{T: t, dir: t.TempDir()}
}

func goldenPath(t *testing.T, name string) string {
	return filepath.Join(testenv.Root(t), "testdata", "golden", name)
}

func (s *transcript) run(line string) (out, notes string) {
	var stdout, stderr strings.Builder
	command := exec.CommandContext(s.Context(), cmp.Or(*recordWith, "grouprr"), strings.Fields(line)...)
	command.Dir, command.Stdout, command.Stderr = s.dir, &stdout, &stderr
	if err := command.Run(); err != nil {
		s.Fatalf("grouprr %s: %v\n%s", line, err, stderr.String())
	}
	return stdout.String(), filepath.ToSlash(stderr.String())
}

func (s *transcript) read(name string) string {
	return string(testenv.Must(os.ReadFile(filepath.Join(s.dir, name))))
}

func (s *transcript) add(heading, text string) {
	fmt.Fprintf(&s.text, "-- %s --\n%s", heading, portable(text))
}

func (s *transcript) compare(name string) {
	path, got := goldenPath(s.T, name+".txt"), []byte(s.text.String())
	if *recordWith != "" {
		testenv.Must(0, os.WriteFile(path, got, 0o666))
	}
	if changes := diff.Diff(path, testenv.Must(os.ReadFile(path)), "now", got); changes != nil {
		s.Errorf("if this is meant, run go test ./bench/cli -run Golden -record grouprr\n%s", changes)
	}
}

// unpack copies the stored input of a test into its folder, and unzips the files that are zipped.
func (s *transcript) unpack(name string) {
	testenv.Must(0, os.CopyFS(filepath.Join(s.dir, name), os.DirFS(goldenPath(s.T, name))))
	for _, path := range testenv.Must(filepath.Glob(filepath.Join(s.dir, name, "*.gz"))) {
		zipped := testenv.Must(gzip.NewReader(bytes.NewReader(testenv.Must(os.ReadFile(path)))))
		testenv.Must(0, os.WriteFile(strings.TrimSuffix(path, ".gz"), testenv.Must(io.ReadAll(zipped)), 0o666))
		testenv.Must(0, os.Remove(path))
	}
}

var (
	decimal     = regexp.MustCompile(`(\d+\.\d{7,}|\d{7,}\.\d+)(e[-+]\d+)?`)
	imageInPage = regexp.MustCompile(`base64,[^"]+`)
)

// portable rounds long numbers, whose last digits differ on processors that fuse a product with a sum.
func portable(text string) string {
	return decimal.ReplaceAllStringFunc(text, func(number string) string {
		value := testenv.Must(strconv.ParseFloat(number, 64))
		if value < 1e-12 { // a difference that is zero but for rounding
			return "0"
		}
		const offTies = 1 + 1e-11 // a mean of nanoseconds often lies just halfway between two roundings
		return strconv.FormatFloat(value*offTies, 'g', 7, 64)
	})
}

func digest(text string) string { return fmt.Sprintf("%.6x", sha256.Sum256([]byte(portable(text)))) }

func digestImages(page string) string {
	return imageInPage.ReplaceAllStringFunc(page, func(image string) string {
		encoded := strings.ReplaceAll(strings.TrimPrefix(image, "base64,"), "&#43;", "+")
		return digest(string(testenv.Must(base64.StdEncoding.DecodeString(encoded))))
	})
}

// listFiles has a digest of each file of text. The bytes of a PNG or a PDF depend on Go's compressor, and the inventory
// has their checksums, so those are only named.
func (s *transcript) listFiles(dir string) string {
	var list strings.Builder
	for _, entry := range testenv.Must(os.ReadDir(filepath.Join(s.dir, dir))) {
		list.WriteString(entry.Name())
		if !slices.Contains([]string{".png", ".pdf", ".json"}, filepath.Ext(entry.Name())) {
			list.WriteString(" " + digest(digestImages(s.read(filepath.Join(dir, entry.Name())))))
		}
		list.WriteString("\n")
	}
	return list.String()
}

func TestGoldenReports(t *testing.T) {
	for name, input := range map[string]string{
		"sweep": "sweep", "race": "race", "scaling": "scaling", "records": "records/records.jsonl",
	} {
		t.Run(name, func(t *testing.T) {
			s := newTranscript(t)
			s.unpack(name)
			out, notes := s.run("report " + input + " --out out --format table")
			s.add("--format table", out)
			s.add("notes", notes)
			s.add("summary.md", s.read("out/summary.md"))
			if name == "race" { // one is enough to read; the others have their digests
				s.add("summary.tex", s.read("out/summary.tex"))
				s.add("summary.csv", s.read("out/summary.csv"))
				s.add("index.html", digestImages(s.read("out/index.html")))
			}
			s.add("files", s.listFiles("out"))
			for _, format := range []string{"jsonl", "csv"} {
				trials, _ := s.run("report " + input + " --trials --format " + format)
				s.add("--trials --format "+format, fmt.Sprintln(strings.Count(trials, "\n"), "lines", digest(trials)))
			}
			s.compare(name)
		})
	}
}

// varying matches what differs from one run to the next, or between machines, with what stands in for it.
var varying = []struct{ pattern, mask string }{
	{`[\d.,]+( ± [\d.,]+)? (µs|ms|s|times as (fast|slow))\b`, "TIME"},
	{`[\d.]+ MB`, "MEMORY"},
	{`\d+ ((\w+-)?ns/op)`, "TIME $1"},
	{`(goos|goarch): \w+`, "$1: ANY"},
	{`"(seconds|hardware)":\{[^}]*\}`, `"$1":{}`},
	{`,"(peak_memory_bytes|cpu_seconds|busy|version|build)":[^,}]*`, ""},
	{`warning: the machine was busy.*\n`, ""},
	{` +`, " "}, // a time's width moves its column
}

func masked(text string) string {
	for _, v := range varying {
		text = regexp.MustCompile(v.pattern).ReplaceAllString(text, v.mask)
	}
	return text
}

func maskedCSV(text string) string {
	rows := testenv.Must(csv.NewReader(strings.NewReader(text)).ReadAll())
	for column, name := range rows[0] {
		if strings.Contains(name, "seconds") || slices.Contains([]string{"peak_memory_bytes", "build", "machine"}, name) {
			for _, row := range rows[1:] {
				row[column] = "ANY"
			}
		}
	}
	var lines strings.Builder
	testenv.Must(0, csv.NewWriter(&lines).WriteAll(rows))
	return lines.String()
}

func TestGoldenRuns(t *testing.T) {
	const three = "-a grr-css-clip,teams-cap,central --epsilon 4 --trials 2"
	s := newTranscript(t)
	for _, flags := range []string{
		three, three + " --details", three + " --format jsonl", three + " --format csv", three + " --format benchstat",
		"-a one-round,column-low --epsilon 4 --download-budget 200B --trials 3 --precision 0.2",
		"-a grr-css-cap,arr-one-cap --epsilon 0.2 --reduction 8 --trials 3",
		"-a grr-css-cap --no-exact --no-wire --trials 2",
		"-a grr-full-smooth --subgraph 4-cycle --group-size 3 --protect edge --split 0.2,0.4,0.4 --codec bitmap " +
			"--rows lazy --order random --trials 1 --format benchstat",
	} {
		out, notes := s.run("run gen:social,nodes=200 --seed 1 --workers 1 --kernel go " + flags)
		if strings.HasSuffix(flags, "csv") {
			out = maskedCSV(out)
		}
		s.add(flags, masked(out))
		s.add("notes", masked(notes))
	}
	s.compare("run")
}

func TestGoldenTrialsOfARace(t *testing.T) {
	s := newTranscript(t)
	s.unpack("race")
	_, notes := s.run("sweep race/spec.toml --out fresh")
	s.add("notes", regexp.MustCompile(`ran [\d,]+ trials`).FindString(notes)+"\n")
	out, _ := s.run("report fresh --trials --format csv")
	numbers := csvColumns(t, out, "trial")
	var trials strings.Builder
	previous := ""
	for at, cell := range csvColumns(t, out, "graph", "algorithm", "download_budget") {
		if cell != previous {
			trials.WriteString("\n" + cell + ":")
		}
		trials.WriteString(" " + numbers[at])
		previous = cell
	}
	s.add("trials", trials.String()[1:]+"\n")
	s.compare("race-trials")
}
