package parse

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/grouprr/grouprr/csr/internal/text"
	"github.com/grouprr/grouprr/internal/units"
)

// sampleSize is how many lines decide an edge list's layout.
const sampleSize = 100

// edgeList reads one edge to a line, in any delimiter, with or without a header.
type edgeList struct {
	*parser
	*layout
	labels
	declaration
	fields [][]byte
	joined []byte // a record whose quotes span lines

	missing  bool       // some id is a word for a missing value
	strays   int        // how many ends of edges are words, not numbers
	stray    sampleLine // where the first is
	comments []sampleLine
}

// declaration is what a header says of the graph's size.
type declaration struct {
	bipartite bool
	nodes     [2]int64 // by side
	edges     int64    // 0 where none is given
	base      uint32
}

func (p *parser) edgeList() error {
	if p.Format == CSV && p.options.Header == Detect {
		p.options.Header = Yes
	}
	return (&edgeList{parser: p}).read()
}

// konect reads KONECT's banner, and the line of sizes that may follow it, before an ordinary edge list.
func (p *parser) konect() error {
	e := &edgeList{parser: p, declaration: declaration{base: 1}}
	head, _ := p.lines.Head()
	for line, more := head.Next(); more; line, more = head.Next() {
		if banner := konectBanner.FindSubmatch(bytes.TrimSpace(line)); banner != nil {
			e.bipartite = bytes.EqualFold(banner[1], []byte("bip"))
			for line, more = head.Next(); more && len(bytes.TrimSpace(line)) == 0; {
				line, more = head.Next()
			}
			if size, isComment := bytes.CutPrefix(bytes.TrimSpace(line), []byte("%")); isComment && len(naturals(size)) == 3 {
				counts := naturals(size)
				e.edges, e.nodes = counts[0], [2]int64{counts[1], counts[2]}
			}
			break
		}
	}
	if !e.bipartite {
		e.nodes = [2]int64{max(e.nodes[0], e.nodes[1]), 0}
	}
	if err := p.declare(e.nodes[0]+e.nodes[1], e.edges); err != nil {
		return &LineError{head.Number, err}
	}
	return e.read()
}

// triangleLDP reads "#nodes", the number of nodes, and then an edge list with a header.
func (p *parser) triangleLDP() error {
	line, _ := p.content()
	for titles := 0; titles <= mostTitles && len(line) > 0 && naturals(bytes.Trim(line, `";`)) == nil; titles++ {
		line, _ = p.content()
	}
	count := naturals(bytes.Trim(line, `";`))
	if len(count) != 1 {
		return fmt.Errorf("expected the number of nodes under #nodes, but found %s", excerpt(line))
	}
	if err := p.declare(count[0], 0); err != nil {
		return err
	}
	return (&edgeList{parser: p, declaration: declaration{nodes: [2]int64{count[0]}}}).read()
}

var (
	snapSizes  = regexp.MustCompile(`(?i)^#\s*nodes:\s*(\d+)(\s+edges:\s*(\d+))?\s*$`)
	errorCell  = regexp.MustCompile(`^#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!)`)
	emptyCells = regexp.MustCompile(`^[,;"\s]*$|^"?sep=."?$`)
)

// record returns the next line that is neither blank nor a comment.
func (e *edgeList) record() ([]byte, bool, error) {
	for {
		line, more := e.lines.Next()
		switch content := trim(line); {
		case !more:
			return nil, false, nil
		case len(content) == 0, bytes.IndexByte([]byte(`,;"s`), content[0]) >= 0 && emptyCells.Match(content):
		case !isComment(content) || e.options.Comments == No || errorCell.Match(content):
			return line, true, nil
		default:
			if err := e.comment(content); err != nil {
				return nil, false, err
			}
		}
	}
}

// comment takes the sizes from a SNAP header, and keeps comments that might be edges for a later look.
func (e *edgeList) comment(line []byte) error {
	if sizes := snapSizes.FindSubmatch(line); sizes != nil && e.nodes[0] == 0 {
		e.nodes[0], _ = natural(sizes[1])
		e.edges, _ = natural(sizes[3])
		return e.declare(e.nodes[0], e.edges)
	}
	if len(line) > 1 && len(line) < 1000 && line[1] > ' ' && len(e.comments) < 1000 && e.options.Comments == Detect {
		e.comments = append(e.comments, sampleLine{number: e.lines.Number, text: bytes.Clone(line)})
	}
	return nil
}

// wholeRecord is record, and goes on over the line breaks inside a quoted cell of a table.
func (e *edgeList) wholeRecord() (sampleLine, bool, error) {
	line, more, err := e.record()
	start := e.lines.Number
	for more && opensQuote(line) {
		e.joined = append(append(e.joined[:0], line...), '\n')
		next, goesOn := e.lines.Next()
		if !goesOn || len(e.joined) > text.HeadSize {
			return sampleLine{}, false, failAt(start, "a quote is opened here and never closed")
		}
		e.joined = append(e.joined, next...)
		line = e.joined
	}
	return sampleLine{number: start, text: line}, more, err
}

// opensQuote reports whether the line ends inside a cell that starts with a quote.
func opensQuote(line []byte) bool {
	if bytes.IndexByte(line, '"') < 0 || bytes.Count(line, []byte(`"`))%2 == 0 {
		return false
	}
	return slices.ContainsFunc([]delimiter{',', ';', '\t'}, func(d delimiter) bool {
		_, closed := d.split(nil, line)
		return !closed
	})
}

func (e *edgeList) read() error {
	var sample []sampleLine
	for size := 0; len(sample) < sampleSize && size < text.HeadSize; {
		line, more, err := e.wholeRecord()
		if err != nil {
			return err
		}
		if !more {
			break
		}
		line.text = bytes.Clone(line.text)
		sample, size = append(sample, line), size+len(line.text)
	}
	if len(sample) == 0 {
		e.layout = &layout{delimiter: blanks}
		return e.finish()
	}
	var err error
	if e.layout, err = newLayout(sample, e.options); err != nil {
		return err
	}
	for _, line := range sample[len(e.above):] {
		if e.first == nil || line.number != e.first.number {
			if err := e.edge(line); err != nil {
				return err
			}
		}
	}
	for {
		if err := e.plainEdges(); err != nil {
			return err
		}
		line, more, err := e.wholeRecord()
		if err != nil {
			return err
		}
		if !more {
			return e.finish()
		}
		if err := e.edge(line); err != nil {
			return err
		}
	}
}

// ends returns the two ids on a line.
func (e *edgeList) ends(line sampleLine) (ids [2][]byte, err error) {
	var closed bool
	e.fields, closed = e.split(e.fields[:0], line.text)
	needed := max(e.columns[0], e.columns[1]) + 1
	switch {
	case !closed && len(e.fields) <= needed:
		return ids, errors.New("a quote is opened here and never closed")
	case len(e.fields) == 1 || len(e.fields) > 1 && e.delimiter == blanks && (string(e.fields[1]) == "#" || string(e.fields[1]) == "{}"):
		if e.Listed == 0 && isWhole(trim(line.text)) {
			return ids, fmt.Errorf("%w; if it is the number of nodes, skip it with --header yes", errOneField(line.text))
		}
		return ids, errOneField(line.text)
	case len(e.fields) < needed || len(e.fields[e.columns[0]]) == 0 || len(e.fields[e.columns[1]]) == 0:
		return ids, fmt.Errorf("%s lacks one of an edge's ends, in columns %d and %d", excerpt(line.text), e.columns[0]+1, e.columns[1]+1)
	case bytes.IndexByte(line.text, 0) >= 0:
		return ids, errors.New("the line has a zero byte, so the file is damaged or not text")
	}
	return [2][]byte{e.fields[e.columns[0]], e.fields[e.columns[1]]}, nil
}

func (e *edgeList) edge(line sampleLine) error {
	if e.header != nil && bytes.Equal(line.text, e.header.text) { // files joined with cat repeat it
		return nil
	}
	ids, err := e.ends(line)
	if err != nil {
		return &LineError{line.number, err}
	}
	u, uErr := e.token(ids[0])
	v, vErr := e.token(ids[1])
	if err := cmp.Or(uErr, vErr); err != nil {
		return err
	}
	e.watch(u, line)
	e.watch(v, line)
	return e.add(u, v)
}

// plainEdges takes lines from the buffer for as long as they start with two plain numbers. It is the twin of
// edge for those lines, and reads most large files whole.
func (e *edgeList) plainEdges() error {
	if !e.numeric || e.columns != [2]int{0, 1} {
		return nil
	}
	for {
		chunk, err := e.room()
		if err != nil {
			return err
		}
		edges, size := scanPlain(*chunk, e.lines.Buffered(), e.delimiter)
		e.lines.Skip(size, len(edges)-len(*chunk))
		if *chunk, e.Listed = edges, e.Listed+int64(len(edges)-len(*chunk)); len(edges) < cap(edges) {
			return nil
		}
	}
}

// scanPlain appends edges up to the capacity of edges, and returns how many bytes of input they took.
func scanPlain(edges [][2]uint32, input []byte, d delimiter) (all [][2]uint32, size int) {
	for len(edges) < cap(edges) {
		var edge [2]uint32
		at := size
		for end := range edge {
			start, value := at, uint32(0)
			for ; at < len(input) && input[at]-'0' <= 9; at++ {
				value = value*10 + uint32(input[at]-'0')
			}
			if digits := at - start; digits == 0 || digits > 9 || digits > 1 && input[start] == '0' || at+1 >= len(input) {
				return edges, size
			}
			if edge[end] = value; input[at] == byte(d) || d == blanks && input[at] == '\t' {
				at++
			} else if end == 0 || input[at] != '\n' && input[at] != '\r' {
				return edges, size
			}
		}
		for ; at < len(input) && input[at] != '\n'; at++ { // further columns
			if c := input[at]; c == '"' || c == 0 || c == '\r' && (at+1 == len(input) || input[at+1] != '\n') {
				return edges, size
			}
		}
		if at == len(input) {
			return edges, size
		}
		edges, size = append(edges, edge), at+1
	}
	return edges, size
}

// finish settles what needed the whole file, and numbers the nodes.
func (e *edgeList) finish() error {
	if err := e.lines.Err(); err != nil {
		return err
	}
	e.Notes = append(e.Notes, e.describe()...)
	if e.header != nil && e.Format == EdgeList && e.delimiter != blanks {
		e.Format = CSV
	}
	if err := cmp.Or(e.checkHeader(), e.checkComments(), e.settleFirst(), e.checkStrays()); err != nil {
		return err
	}
	if e.edges > 0 && e.Listed != e.edges && e.Listed != 2*e.edges {
		e.note("the header declares %s edges, so the file may be cut short or edited; its count of nodes is ignored", units.Count(e.edges))
		e.nodes = [2]int64{}
	}
	if e.Listed == 0 && e.nodes[0] == 0 {
		if len(e.comments) > 0 {
			return errors.New("the file has no edges; if its lines that start with # or % are edges, pass --comments no")
		}
		return errors.New("the file has no edges")
	}
	sides := [][]int{{0, 1}}
	if e.bipartite || e.options.Bipartite {
		sides = [][]int{{0}, {1}}
		e.note("bipartite")
	}
	e.Nodes = 0
	for side, columns := range sides {
		space, err := e.rank(e.Edges, columns...)
		if err != nil {
			return err
		}
		if declared := int(e.nodes[side]); declared > 0 && space.count > declared {
			e.note("the header declares only %s nodes", units.Count(declared))
		}
		e.Nodes += space.number(e.Edges, uint32(e.Nodes), int(e.nodes[side]), e.base)
	}
	if e.noteOddNames(); e.codePage {
		e.note("names read as Windows-1252, which --encoding changes")
	}
	return e.declare(int64(e.Nodes), e.Listed)
}
