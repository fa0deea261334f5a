package parse

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/grouprr/grouprr/csr/internal/text"
)

// foreign recognises, from their first bytes, inputs that must not be taken for an edge list.
var foreign = []struct {
	start *regexp.Regexp
	what  string
}{
	{regexp.MustCompile(`(?is)^\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype html|html|head|body|title|h1|br|b|p|div|pre|center|meta|script)[\s/>]`), "an HTML page, perhaps the error page of a failed download, and not a graph"},
	{regexp.MustCompile(`(?i)^\s*(error:? )?(\d{3}:? )?(page not found|not found|forbidden|unauthorized|access denied|bad gateway|service unavailable|too many requests)\b`), "the error message of a failed download, and not a graph"},
	{regexp.MustCompile(`^version https://git-lfs`), "a Git LFS pointer, and not the graph that it points to; run git lfs pull"},
	{regexp.MustCompile(`(?i)^\s*<(\?xml|graphml|gexf|!--)`), "XML (GraphML or GEXF)" + unread},
	{regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*[\[{\]])`), "JSON" + unread},
	{regexp.MustCompile(`(?m)^\s*graph\s*\[`), "GML" + unread},
	{regexp.MustCompile(`(?mi)^\s*(strict\s+)?(di)?graph\b[^\n{]*\s*\{\s*($|[^'"}]|"[^"]*"\s*[^:])`), "Graphviz DOT" + unread},
	{regexp.MustCompile(`(?m)^p\s+(edge|col|sp|max|tw|td)\s+\d+\s+\d+\s*$`), "DIMACS" + unread},
	{regexp.MustCompile(`(?i)^\s*(nodedef>|dl\s+n\s*=|dl\s*\n|LEDA\.GRAPH|\*node data|>>(graph|sparse)6)`), "GDF, UCINET DL, LEDA, VNA or graph6" + unread},
	{regexp.MustCompile(`^t [^\n]*\nv \d`), "a graph in lines of t, v and e" + unread},
	{regexp.MustCompile(`^%PDF-`), "a PDF document" + unread},
	{regexp.MustCompile(`^(7z..'\x1c|Rar!\x1a|\x04"M\x18|LZIP\x01|\]\x00\x00|\x1f\x{fffd})`), "packed with 7z, RAR, LZ4, lzip, lzma or compress; unpack it and name the graph's file"},
	{regexp.MustCompile(`^.NUMPY`), "a NumPy array" + notRead + "; save the edges with numpy.savetxt"},
	{regexp.MustCompile(`[\x00-\x08\x0e-\x19]`), "binary data" + unread},
}

const (
	notRead = ", a format that grouprr does not read"
	unread  = notRead + "; export the graph as an edge list"
)

var (
	marketBanner = regexp.MustCompile(`(?i)^%+\s*matrixmarket\s+(matrix|vector)\b`)
	pajekStart   = regexp.MustCompile(`(?i)^\*\s*(vertices\s+\d|network\b)`)
	konectBanner = regexp.MustCompile(`(?i)^%\s*(sym|asym|bip)(\s+\S+)?\s*$`)
	nodesMarker  = regexp.MustCompile(`^"?#nodes"?[,;\s]*$`)
)

// detect chooses the format: the one given, else by a banner, else by the file's name and the shape of its lines.
func detect(lines *text.Lines, name string, options Options) (Format, error) {
	start := lines.Buffered()[:min(len(lines.Buffered()), 2048)]
	for _, kind := range foreign {
		if options.Format == "" && kind.start.Match(start) {
			return "", fmt.Errorf("this is %s", kind.what)
		}
	}
	if len(bytes.TrimSpace(lines.Buffered())) == 0 && len(lines.Buffered()) < text.HeadSize {
		return "", errors.New("the file is empty")
	}
	if options.Format != "" {
		return options.Format, nil
	}
	if format := byBanner(lines); format != "" {
		return format, nil
	}
	switch strings.ToLower(filepath.Ext(name)) {
	case ".mtx", ".mm":
		return MatrixMarket, nil
	case ".metis":
		return METIS, nil
	case ".graph":
		return byShape(lines, true, options)
	default:
		return byShape(lines, false, options)
	}
}

// byBanner looks among the comments and titles above the data.
func byBanner(lines *text.Lines) Format {
	head, _ := lines.Head()
	for titles := 0; titles <= mostTitles; {
		line, more := head.Next()
		switch line = bytes.TrimSpace(line); {
		case !more:
			return ""
		case marketBanner.Match(line):
			return MatrixMarket
		case pajekStart.Match(line):
			return Pajek
		case konectBanner.Match(line):
			return KONECT
		case nodesMarker.Match(line):
			if next, _ := (&parser{lines: head}).content(); len(naturals(bytes.Trim(next, `";`))) == 1 {
				return TriangleLDP
			}
		case len(line) > 0 && !isComment(line):
			titles++
		}
	}
	return ""
}

// shape summarises the lines of whole numbers at the head of a file.
type shape struct {
	first          []int64
	lines, widest  int
	widths         map[int]bool // of the lines after the first
	zeroOne, words bool
}

func measure(lines *text.Lines) shape {
	head, _ := lines.Head()
	s, reader := shape{widths: map[int]bool{}, zeroOne: true}, parser{lines: head}
	for line, more := reader.content(); more && s.lines < 2000; line, more = reader.content() {
		values := naturals(line)
		if values == nil {
			s.words = s.words || s.first != nil
			continue
		}
		if s.lines++; s.first == nil {
			s.first = values
		} else {
			s.widths[len(values)], s.widest = true, max(s.widest, len(values))
		}
		for _, value := range values {
			s.zeroOne = s.zeroOne && value <= 1
		}
	}
	return s
}

// byShape tells an edge list from the other files of bare numbers, which would read as one without complaint.
func byShape(lines *text.Lines, namedMETIS bool, options Options) (Format, error) {
	s := measure(lines)
	if s.words || s.first == nil || options.Header != Detect || options.Columns[0] != "" {
		return EdgeList, nil
	}
	head, whole := lines.Head()
	rehearsal := &parser{lines: head, trial: true}
	err := rehearsal.metis()
	ragged, pairs := len(s.widths) >= 3, len(s.widths) == 1 && s.widths[2]
	isMETIS := err == nil && rehearsal.Listed > 0 || errors.Is(err, errMETISShort) && (!whole && ragged || namedMETIS && (!whole || !pairs))
	switch {
	case pairs && !namedMETIS && int64(s.lines-1) != s.first[0]:
		return EdgeList, nil
	case isMETIS && pairs && !namedMETIS:
		return "", errors.New("this reads both as METIS and as an edge list; choose with --input-format metis or --input-format edges")
	case isMETIS, namedMETIS && !pairs && len(s.first) >= 2 && (len(s.widths) != 1 || s.widest != len(s.first)):
		return METIS, nil
	case ragged && s.widest > 4:
		return "", fmt.Errorf("the lines are adjacency lists of differing lengths, but not valid METIS (%w); to read the first two columns as edges, pass --input-format edges", err)
	case s.zeroOne && s.widest > 2 && len(s.widths) == 1 && s.lines > 2:
		return "", errors.New("this is an adjacency matrix" + unread + ", or pass --columns 1,2 to read the first two columns as edges")
	}
	return EdgeList, nil
}
