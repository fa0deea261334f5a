package unpack

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/grouprr/grouprr/internal/testenv"
)

const (
	paw   = "1 2\n1 3\n2 3\n3 4\n"
	other = "5 6\n6 7\n"
)

func packed[W io.WriteCloser](content string, open func(io.Writer) (W, error)) string {
	var buffer bytes.Buffer
	w := testenv.Must(open(&buffer))
	testenv.Must(io.WriteString(w, content))
	testenv.Must(0, w.Close())
	return buffer.String()
}

func gzipped(content string) string {
	return packed(content, func(w io.Writer) (*gzip.Writer, error) { return gzip.NewWriter(w), nil })
}

func zstandard(content string) string {
	return packed(content, func(w io.Writer) (*zstd.Encoder, error) { return zstd.NewWriter(w) })
}

func xzipped(content string) string {
	return packed(content, xz.WriterConfig{DictCap: 1 << 16, BlockSize: 50_000}.NewWriter)
}

// zipped and tarred take names and contents in turn.
func zipped(files ...string) string {
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for at := 0; at < len(files); at += 2 {
		testenv.Must(io.WriteString(testenv.Must(archive.Create(files[at])), files[at+1]))
	}
	testenv.Must(0, archive.Close())
	return buffer.String()
}

func tarred(files ...string) string {
	var buffer bytes.Buffer
	archive := tar.NewWriter(&buffer)
	for at := 0; at < len(files); at += 2 {
		testenv.Must(0, archive.WriteHeader(&tar.Header{Name: files[at], Size: int64(len(files[at+1]))}))
		testenv.Must(io.WriteString(archive, files[at+1]))
	}
	testenv.Must(0, archive.Close())
	return buffer.String()
}

// zippedBy holds the paw as data that the given method has already packed.
func zippedBy(method uint16, data string) string {
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	testenv.Must(io.WriteString(testenv.Must(archive.CreateRaw(&zip.FileHeader{
		Name: "g.txt", Method: method, CRC32: crc32.ChecksumIEEE([]byte(paw)), CompressedSize64: uint64(len(data)), UncompressedSize64: uint64(len(paw)),
	})), data))
	testenv.Must(0, archive.Close())
	return buffer.String()
}

// wideZstd is a frame of one stored block that declares a window of 2^exponent bytes.
func wideZstd(exponent byte, content string) string {
	return "\x28\xb5\x2f\xfd\x00" + string([]byte{(exponent - 10) << 3, byte(len(content)<<3 | 1), 0, 0}) + content
}

// wideXZ declares a dictionary of 3 GB in its first block.
func wideXZ(content string) string {
	data := []byte(xzipped(content))
	data[16] = 39
	sum := crc32.ChecksumIEEE(data[12:20])
	copy(data[20:], []byte{byte(sum), byte(sum >> 8), byte(sum >> 16), byte(sum >> 24)})
	return string(data)
}

func read(name, data string, options Options) (content string, err error) {
	err = Read(context.Background(), strings.NewReader(data), name, options, func(s Stream) error {
		var all strings.Builder
		_, err := io.Copy(&all, s)
		content = all.String()
		return err
	})
	return content, err
}

func packings() map[string]string {
	bzipped, zeros := string(testenv.Must(os.ReadFile("../../testdata/paw.txt.bz2"))), strings.Repeat("\x00", 5001)
	return map[string]string{
		"gzip with zeros":        gzipped(paw) + zeros,
		"two gzip members":       gzipped(paw[:5]) + gzipped("") + gzipped(paw[5:]),
		"bzip2 with zeros":       bzipped + zeros,
		"zstd with zeros":        zstandard(paw) + zeros,
		"skippable frames":       "\x5e\x2a\x4d\x18\x02\x00\x00\x00ab" + zstandard(paw[:5]) + "\x53\x2a\x4d\x18\x00\x00\x00\x00" + zstandard(paw[5:]),
		"two xz streams":         xzipped(paw[:5]) + zeros[:8] + xzipped("") + xzipped(paw[5:]),
		"bzip2 in a zip":         zippedBy(12, bzipped),
		"zstd in a zip":          zippedBy(93, zstandard(paw)),
		"xz in a zip":            zippedBy(95, xzipped(paw)),
		"tar in xz":              xzipped(tarred("g.txt", paw)),
		"gzip in tar.zst in zip": zipped("README", "x", "g.tar.zst", zstandard(tarred("g.txt.gz", gzipped(paw)))),
	}
}

func TestValidPackingIsRead(t *testing.T) {
	cases := packings()
	cases["a window beyond the decoder's default"] = wideZstd(30, paw)
	for kind, data := range cases {
		if got, err := read("g", data, Options{}); got != paw || err != nil {
			t.Errorf("%s: got %q, %v", kind, got, err)
		}
	}
}

// Random bytes are stored, digits are compressed and a run is repeated, so every kind of block and chunk passes.
func TestFramesAreFollowedThroughLongData(t *testing.T) {
	noise := make([]byte, 150_001)
	testenv.Must(rand.NewChaCha8([32]byte{}).Read(noise))
	want := fmt.Sprintf("%d", noise) + string(noise) + strings.Repeat("x", 300_000)
	for _, pack := range []func(string) string{zstandard, xzipped} {
		data := pack(want)
		if got, err := read("g", data+data, Options{}); got != want+want || err != nil {
			t.Errorf("got %d of %d bytes, %v", len(got), 2*len(want), err)
		}
	}
}

func TestEveryTruncationIsNoticed(t *testing.T) {
	for _, data := range []string{gzipped(paw), zstandard(paw), xzipped(paw), gzipped(tarred("g.txt", paw)), zipped("g.txt", paw)} {
		for size := 6; size < len(data); size++ {
			if _, err := read("g", data[:size], Options{}); err == nil || !strings.Contains(err.Error(), "truncated") {
				t.Errorf("%q cut to %d bytes: %v", data[:2], size, err)
			}
		}
	}
}

func TestTheEvidentGraphIsChosen(t *testing.T) {
	for layout, files := range map[string][]string{
		"KONECT":       {"x/README.x", "hello", "x/ent.x.name", "a b", "x/rel.x", other, "x/out.x", paw},
		"SuiteSparse":  {"x/x_b.mtx", other, "x/x_nodename.txt", "a", "x/x.mtx", paw, "x/x_coord.mtx", other},
		"MUSAE":        {"git_web/musae_git_target.csv", other, "git_web/musae_git_edges.csv", paw, "git_web/musae_git_features.json", "{}"},
		"OGB":          {"x/RELEASE_v1.txt", "The first release.", "x/raw/num-edge-list.csv.gz", gzipped("4"), "x/split/train.csv.gz", gzipped(other), "x/raw/edge.csv.gz", gzipped(paw)},
		"Graphalytics": {"x-BFS", other, "x.v", "1\n2\n", "x.properties", "a = b", "x.e", paw},
		"Newman":       {"x.txt", "The file x.gml holds a network.\nPlease cite us.\n", "x.gml", paw},
		"plain names":  {"about.txt", "Who knows whom.\nIt was gathered in May of 2020.\n", "x.txt", paw},
		"citations":    {"papers.csv", "id,year\n1,2001\n2,2002\n", "citations.csv", "source,target\n" + paw, "CITATION", "Cite us."},
		"short notes":  {"README.en", "Friends data\nCollected 2020\n", "LICENSE-MIT", "MIT License\nCopyright 2020\n", "x.txt", paw},
		"meta.csv":     {"meta.csv", "key,value\nyear,2020\n", "x.txt", paw},
		"Citeseer":     {"citationCiteseer/README.txt", other, "citationCiteseer/citationCiteseer.mtx", paw},
		"OGB citation": {"citation/raw/num-edge-list.csv.gz", gzipped("4"), "citation/raw/edge.csv.gz", gzipped(paw)},
		"node_links":   {"papers.csv", "id,year\n1,2001\n2,2002\n", "node_links.csv", "from,to\n" + paw},
		"above":        {"../x.txt", paw, "../.x.txt.swp", other},
		"hidden":       {".data/x.txt", paw},
		"one file":     {"node_pairs.txt", paw},
	} {
		for kind, pack := range map[string]func(...string) string{"zip": zipped, "tar": tarred} {
			if got, err := read("download", pack(files...), Options{}); !strings.HasSuffix(got, paw) || err != nil {
				t.Errorf("%s in a %s: got %q, %v", layout, kind, got, err)
			}
		}
	}
}

func TestNoFileIsPassedOverForTheStartOfItsName(t *testing.T) {
	for _, name := range []string{
		"citation.txt", "citations.tsv", "licensees.csv", "readme_links.txt", "meta.csv", "ent.txt", "rel.txt", "num-calls.txt",
	} {
		if got, err := read("g", zipped("README_first.txt", "Hello.", name, paw), Options{}); got != paw || err != nil {
			t.Errorf("%s beside a note: got %q, %v", name, got, err)
		}
		_, err := read("g", zipped("papers.txt", other, name, paw), Options{})
		if !strings.Contains(fmt.Sprint(err), "2 files that could be") {
			t.Errorf("%s beside another table: %v", name, err)
		}
	}
}

func TestTheLastCopyInATarCounts(t *testing.T) {
	for _, c := range []struct{ data, member, want string }{
		{data: tarred("g.txt", other, "./g.txt", paw), want: paw},
		{data: tarred("g.txt", other, "h.txt", other, "g.txt", paw), member: "g.txt", want: paw},
		{data: tarred("x/g.edges", "broken", "README", "x", "x/g.edges", paw), member: "g.edges", want: paw},
		{data: tarred("g.edges", paw, "h.txt", other, "h.txt", "Withdrawn."), want: paw},
		{data: tarred("g.txt", paw, "g.txt", "")},
	} {
		if got, err := read("g", c.data, Options{Member: c.member}); got != c.want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
	}
}

func TestTheAdvisedMemberIsRead(t *testing.T) {
	for _, data := range []string{
		zipped("de/edges.csv", paw, "fr/edges.csv", other),
		tarred("a b.edges", paw, "b.txt", other),
		tarred("a.txt", other, "b.txt", other, "a.txt", paw),
		zipped("inner.tar.gz", gzipped(tarred("a.txt", paw, "b.txt", other))),
	} {
		_, err := read("g", data, Options{})
		advice := regexp.MustCompile(`--member "(.*)"`).FindStringSubmatch(fmt.Sprint(err))
		if advice == nil {
			t.Fatalf("got %v", err)
		}
		if got, err := read("g", data, Options{Member: advice[1]}); got != paw || err != nil {
			t.Errorf("%s: got %q, %v", advice[0], got, err)
		}
	}
	if got, err := read("g", tarred("x/a.edges", other, "x/README", paw), Options{Member: "README"}); got != paw || err != nil {
		t.Errorf("the end of a path: got %q, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	little := Options{MaxMemory: 2e9}
	for _, c := range []struct {
		want, data string
		options    Options
	}{
		{"window of the zstd data needs about 4.29 GB", wideZstd(32, paw), little},
		{"window of the zstd data needs about 4.29 GB", zstandard(paw) + wideZstd(32, paw), little},
		{"window of the xz data needs about 3.22 GB", xzipped(paw) + wideXZ(paw), little},
		{"window of the xz data", zippedBy(95, wideXZ(paw)), little},
		{"packed more than 4 times", gzipped(gzipped(gzipped(gzipped(gzipped(paw))))), little},
		{"other data follows", gzipped(paw) + "<html>", Options{}},
		{"compression method 9", zippedBy(9, paw), Options{}},
		{"NumPy", zipped("indices.npy", "x", "indptr.npy", "x"), Options{}},
		{"many graphs", zipped("x/raw/edge.csv.gz", gzipped(paw), "x/raw/graph-label.csv.gz", gzipped("1")), Options{}},
		{`no graph file, only "README"`, tarred("README", "x"), Options{}},
		{`no member "b"; it holds "a"`, zipped("a", paw), Options{Member: "b"}},
		{"2 files that could be", zipped("x/a", paw, "y/a", other), Options{Member: "a"}},
		{"leave out --member", gzipped(paw), Options{Member: "a"}},
	} {
		if _, err := read("g", c.data, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// endless repeats its data for ever.
type endless struct {
	data string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.data[e.at:])
	e.at = (e.at + n) % len(e.data)
	return n, nil
}

func TestEndlessUnpackingStopsEarlyInLittleMemory(t *testing.T) {
	var header bytes.Buffer
	testenv.Must(0, tar.NewWriter(&header).WriteHeader(&tar.Header{Name: "README", Size: 1e12}))
	blank := zstandard(strings.Repeat("\n", 1<<22))
	for _, start := range []string{"", zstandard(header.String())} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := Read(t.Context(), io.MultiReader(strings.NewReader(start), &endless{data: blank}), "g", Options{}, func(s Stream) error {
			_, err := io.Copy(io.Discard, s)
			return err
		})
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), "500 times its size") || used > 50e6 {
			t.Errorf("error %v after allocating %d bytes", err, used)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, data := range packings() {
		f.Add(data, "")
	}
	f.Add(tarred("a/a.mtx", paw, "b.txt", other), "b.txt")
	f.Add(zippedBy(zipLZMA, "\x09\x04\x05\x00\x5d\x00\x00\x80\x00\x00\x18\x88"), "")
	f.Fuzz(func(t *testing.T, data, member string) {
		used := false
		err := Read(t.Context(), strings.NewReader(data), "g", Options{Member: member, MaxMemory: 400e6}, func(s Stream) error {
			used = true
			_, err := io.Copy(io.Discard, s)
			return err
		})
		if err == nil && !used || err != nil && strings.ContainsAny(err.Error(), "\r\n") {
			t.Fatalf("neither content nor an error of one line: %v", err)
		}
	})
}
