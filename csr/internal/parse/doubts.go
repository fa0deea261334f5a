package parse

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file decides, once all ids are known, the lines of an edge list that could be read in two ways.

var missingValue = regexp.MustCompile(`(?i)^(nan|na|n/a|null|none|-?inf|-|#.*[!?]|#n/a)$`)

// watch keeps count of the ids that are words, until they are plainly the rule.
func (e *edgeList) watch(token uint32, line sampleLine) {
	if e.strays > 10*sampleSize && int64(e.strays) > e.Listed {
		e.strays++
		return
	}
	if !e.isWord(token) {
		return
	}
	if e.strays++; e.strays == 1 {
		e.stray = sampleLine{number: line.number, text: bytes.Clone(line.text)}
	}
	e.missing = e.missing || missingValue.MatchString(e.name(token))
}

// isWord reports whether a token's id is anything but a whole number.
func (e *edgeList) isWord(token uint32) bool {
	if token&named == 0 {
		return false
	}
	name := e.names[token&^named]
	for at := range len(name) {
		if name[at]-'0' > 9 {
			return !isWhole([]byte(name))
		}
	}
	return false
}

// seen reports whether some edge has the id.
func (e *edgeList) seen(id []byte) bool {
	token, known := e.known(id)
	return known && (token&named != 0 || slices.ContainsFunc(e.Edges, func(chunk [][2]uint32) bool {
		return slices.ContainsFunc(chunk, func(edge [2]uint32) bool { return edge[0] == token || edge[1] == token })
	}))
}

const headerRemedy = "say which with --header yes or --header no"

// checkHeader refuses a header whose column names turn out to be nodes too.
func (e *edgeList) checkHeader() error {
	if e.header == nil || e.options.Header == Yes || len(e.header.fields) != 2 || e.width > 2 && e.columns[0] > 0 {
		return nil
	}
	if e.seen(e.header.fields[0]) || e.seen(e.header.fields[1]) {
		return failAt(e.header.number, "%s could be a header or an edge, since it names a node; "+headerRemedy, excerpt(e.header.text))
	}
	return nil
}

// checkStrays refuses a footer, a second title or a missing value among numeric ids.
func (e *edgeList) checkStrays() error {
	rare := 10*int64(e.strays) <= e.Listed || e.numeric && e.Listed > sampleSize || e.missing && int64(e.strays) < e.Listed
	if e.strays == 0 || !rare || e.options.TextIDs {
		return nil
	}
	return failAt(e.stray.number, "%s has a word where nearly all other ids are numbers; remove the line, or pass --text-ids if it is an edge", excerpt(e.stray.text))
}

// noteOddNames points out a name that is more likely a missing value, or another name with a remark after it.
func (e *edgeList) noteOddNames() {
	for _, name := range e.names {
		before, _, remarked := strings.Cut(name, " # ")
		if _, known := e.tokens[before]; remarked && known || len(name) <= len("#VALUE!") && missingValue.MatchString(name) {
			e.note("%s is read as a node", excerpt([]byte(name)))
			return
		}
	}
}

// checkComments refuses to drop lines that may be edges of nodes such as hashtags.
func (e *edgeList) checkComments() error {
	marked := slices.ContainsFunc(e.names, func(name string) bool { return isComment([]byte(name)) })
	for _, line := range e.comments {
		fields, _ := e.split(nil, line.text)
		if len(fields) < 2 || len(fields) != e.width && e.Listed > 0 {
			continue
		}
		// A commented-out edge starts with a known node, and a remark has no known node second.
		underHeader := e.header != nil && line.number > e.header.number && e.delimiter != blanks
		if marked || !e.numeric && !e.seen(fields[0][1:]) && (underHeader || e.seen(fields[1])) {
			return failAt(line.number, "%s could be a comment or an edge; say which with --comments yes or --comments no", excerpt(line.text))
		}
	}
	return nil
}

// settleFirst decides whether the first line is an edge, a line of sizes, or a header.
func (e *edgeList) settleFirst() error {
	if e.first == nil {
		return nil
	}
	line := *e.first
	ids, err := e.ends(line)
	if err != nil {
		return &LineError{line.number, err}
	}
	isEdge := true
	switch recurs := !isWhole(ids[0]) && e.seen(ids[0]) || !isWhole(ids[1]) && e.seen(ids[1]); {
	case e.wordy && len(line.fields) == e.width && pandasNames(line.fields):
		e.note("header %s skipped", excerpt(line.text))
		isEdge = false
	case e.Format != KONECT && e.nodes[0] == 0 && len(line.fields) == e.width && pandasNames(line.fields) && !e.seen(ids[0]) && !e.seen(ids[1]) && !e.seen([]byte("2")):
		err = failAt(line.number, "%s could be pandas' header or an edge, since no other line has its ids; "+headerRemedy, excerpt(line.text))
	case e.wholeEnds(line) == 2:
		if len(line.fields) == e.width && pandasNames(line.fields) && e.delimiter == ',' {
			e.note("%s is read as an edge; if it is pandas' header, pass --header yes", excerpt(line.text))
		}
		isEdge, err = e.settleSizes(line)
	case recurs, e.resembles(ids[0]) && e.resembles(ids[1]), e.options.TextIDs:
	case len(line.fields) == e.width && e.width > 2 && isNumber(line.fields[e.width-1]), !e.numeric && !e.wordy && e.wholeEnds(line) == 1:
	default:
		err = failAt(line.number, "%s could be a header or an edge, since no other line has its names; "+headerRemedy, excerpt(line.text))
	}
	if err != nil || !isEdge {
		return err
	}
	if err := e.edge(line); err != nil {
		return err
	}
	// The edge was added last, but belongs first.
	last := &e.Edges[len(e.Edges)-1]
	edge := (*last)[len(*last)-1]
	*last = (*last)[:len(*last)-1]
	e.Edges = slices.Insert(e.Edges, 0, [][2]uint32{edge})
	return nil
}

var digitRuns = regexp.MustCompile(`\d+`)

// resembles reports whether an id has digits, and other ids differ from it in their digits only.
func (e *edgeList) resembles(id []byte) bool {
	pattern := digitRuns.ReplaceAll(id, []byte("0"))
	return bytes.Contains(pattern, []byte("0")) && slices.ContainsFunc(e.names[:min(len(e.names), 1000)], func(name string) bool {
		return digitRuns.ReplaceAllString(name, "0") == string(pattern)
	})
}

// settleSizes tests a first line of numbers as "nodes edges", "edges nodes" or "rows columns entries".
func (e *edgeList) settleSizes(line sampleLine) (isEdge bool, err error) {
	sizes := naturals(bytes.Join(line.fields, []byte(" ")))
	if e.columns != [2]int{0, 1} || e.nodes[0] > 0 || len(sizes) < 2 || len(sizes) > 3 {
		return true, nil
	}
	counts := func(edges int64) bool { return e.Listed == edges || e.Listed == 2*edges && edges > 2*mostTitles }
	// Ranking the ids takes a pass over all edges, so it is skipped where no number could be a count.
	if !slices.ContainsFunc(sizes, counts) && (sizes[0] == 0 || sizes[0] > 2*e.Listed) {
		return true, nil
	}
	space, err := e.rank(e.Edges, 0, 1)
	if err != nil {
		return false, err
	}
	distinct, largest := int64(space.count), int64(space.largest)
	nodes, edges := sizes[0], sizes[1]
	switch {
	case len(sizes) == 3 && sizes[2] == e.Listed:
		nodes, edges = max(sizes[0], sizes[1]), sizes[2]
	case len(sizes) == 3 && e.width != 2:
		return true, nil
	case !counts(edges) && nodes > largest+1:
		nodes, edges = edges, nodes
	}
	exact := nodes == distinct || nodes == largest || nodes == largest+1
	// The count of edges could not be an id if it is beyond them all, or if in a long file no line has it.
	noID := edges > largest+1 || e.Listed > sampleSize && distinct < largest/2 && !e.seen([]byte(strconv.FormatInt(edges, 10)))
	rectangular := len(sizes) == 3 && sizes[0] != sizes[1] && sizes[2] == e.Listed
	switch {
	case !counts(edges):
		// A stale count of edges: the first number is just the number of nodes, and the line is unlike the rest.
		stale := sizes[0] == distinct && (sizes[1] > 2*largest || len(sizes) < e.width)
		if !stale || e.Listed < 2*mostTitles {
			return true, nil
		}
	case rectangular && nodes >= largest:
		return false, failAt(line.number, "%s could be an edge or the size of a rectangular matrix; say which with --header no or --input-format mtx", excerpt(line.text))
	case nodes < distinct || rectangular:
		return true, nil
	case len(sizes) != e.width || e.options.Header == Yes || exact && e.Listed > 2 && (noID || len(sizes) == 3 && e.Listed > sampleSize):
		e.note("size line %s taken as a header", excerpt(line.text))
		e.nodes[0], e.base = nodes, 1
		return false, e.declare(nodes, edges)
	}
	return false, failAt(line.number, "%s could be an edge or the counts of nodes and edges; "+headerRemedy, excerpt(line.text))
}
