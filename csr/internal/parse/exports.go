package parse

import (
	"regexp"
	"slices"
	"strconv"
)

// This file knows the tables of two programs by their headers.

var (
	apocHeader      = regexp.MustCompile(`(^|[,;\t|])"?_id"?([,;\t|]|$)`)
	cytoscapeHeader = regexp.MustCompile(`(^|[,;\t])"?shared interaction"?([,;\t]|$)`)
)

// recognizeExport names the columns of an export from Neo4j's APOC or Memgraph, which has rows for nodes as well as
// for edges. It refuses Cytoscape's table of edges, unless that has columns for their ends.
func (e *edgeList) recognizeExport(first sampleLine) error {
	if !apocHeader.Match(first.start()) && !cytoscapeHeader.Match(first.start()) {
		return nil
	}
	fields, _ := anyDelimiter([]sampleLine{first}).split(nil, first.start())
	number := func(name string) int {
		return 1 + slices.IndexFunc(fields, func(field []byte) bool { return string(field) == name })
	}
	isEnd := func(h heading) bool { return h != "suid" && h.namesNode() }
	start, end, told := number("_start"), number("_end"), e.options.Columns[0] != ""
	switch {
	case start > 0 && end > 0:
		e.options.Header, e.nodeColumn = Yes, number("_id")
		if !told {
			e.options.Columns = [2]string{strconv.Itoa(start), strconv.Itoa(end)}
		}
	case !told && number("shared interaction") > 0 && !slices.ContainsFunc(headings(fields), isEnd):
		return failAt(first.number, "this is Cytoscape's table of edges, which has no columns for their ends; "+
			"export the network itself, as SIF or GraphML")
	}
	return nil
}

// listedNode returns the id in the fields that were split last, if they are a node's row in APOC's export.
func (e *edgeList) listedNode() []byte {
	row := sampleLine{fields: e.fields}
	if e.nodeColumn == 0 || len(row.cell(e.columns[0])) > 0 || len(row.cell(e.columns[1])) > 0 {
		return nil
	}
	return row.cell(e.nodeColumn - 1)
}
