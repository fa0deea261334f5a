package parse

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/transform"

	"github.com/grouprr/grouprr/csr/internal/text"
)

// mostToken bounds a tag, a comment or a run of text in XML, each of which the decoder holds whole.
const mostToken = 16_000_000

var (
	xmlDeclaration = regexp.MustCompile(`^\s*<\?xml\s[^>]*\?>`)
	xmlEncoding    = regexp.MustCompile(`encoding\s*=\s*["']([^"']*)`)
)

// xmlFile reads GraphML and GEXF, which both have node elements with an id, and edge elements with a source and a
// target. It takes one tag at a time, and graphs nested in nodes become part of the whole.
type xmlFile struct {
	roster
	open   []string // the elements around the present tag
	inData int      // how many of them are a node's or an edge's data, or inside it
	graphs int
}

func (p *parser) xml() error {
	source, err := p.xmlText()
	if err != nil {
		return err
	}
	f, above := &xmlFile{roster: roster{parser: p, labels: labels{verbatim: true}}}, p.lines.Number
	limited := &io.LimitedReader{R: transform.NewReader(source, controlPictures{})}
	decoder := xml.NewDecoder(limited)
	decoder.Entity = xml.HTMLEntity
	for err == nil {
		limited.N = mostToken
		var token xml.Token
		if token, err = decoder.RawToken(); limited.N == 0 {
			err = fmt.Errorf("a tag or a text is longer than the limit of %d MB", mostToken/1_000_000)
		} else if err == nil {
			err = f.take(token)
		}
	}
	line, _ := decoder.InputPos()
	p.lines.Number = above + line
	syntax, malformed := errors.AsType[*xml.SyntaxError](err)
	switch {
	case malformed && strings.Contains(syntax.Msg, "unexpected EOF"), errors.Is(err, io.EOF) && len(f.open) > 0:
		return errors.New("the file is truncated: its XML ends inside an element")
	case malformed && strings.Contains(syntax.Msg, "invalid UTF-8"):
		return errors.New("the XML is not UTF-8 and declares no other encoding; name it, such as --encoding windows-1252")
	case malformed:
		return fmt.Errorf("the XML is malformed: %s", excerpt([]byte(syntax.Msg)))
	case !errors.Is(err, io.EOF):
		return err
	case f.graphs == 0:
		return errors.New("the XML has no graph element")
	}
	return f.numberListed()
}

// xmlText returns the document after its declaration, as UTF-8.
func (p *parser) xmlText() (io.Reader, error) {
	declaration := xmlDeclaration.Find(p.lines.Buffered())
	p.lines.Skip(len(declaration), bytes.Count(declaration, []byte("\n")))
	// A declaration that can be read without decoding is not in UTF-16, whatever it says.
	name := xmlEncoding.FindSubmatch(declaration)
	if name == nil || p.options.Decoded || bytes.HasPrefix(bytes.ToLower(name[1]), []byte("utf")) {
		return p.lines, nil
	}
	encoding, err := text.Encoding(string(name[1]))
	if err != nil {
		return nil, fmt.Errorf("%w, with --encoding", err)
	}
	return encoding.NewDecoder().Reader(p.lines), nil
}

func (f *xmlFile) take(token xml.Token) error {
	switch token := token.(type) {
	case xml.Directive:
		if bytes.Contains(token, []byte("ENTITY")) {
			return errors.New("the XML defines entities, which grouprr does not expand; write their text in their place, as xmllint --noent --dropdtd does")
		}
	case xml.EndElement:
		last := len(f.open) - 1
		if last < 0 || f.open[last] != brief(token.Name) {
			return fmt.Errorf("the XML is malformed: it closes the element %s, which is not the one that is open", excerpt([]byte(token.Name.Local)))
		}
		f.open, f.inData = f.open[:last], max(0, f.inData-1)
	case xml.StartElement:
		if len(f.open) == mostDepth {
			return errTooDeep
		}
		f.open = append(f.open, brief(token.Name))
		return f.element(token)
	}
	return nil
}

func (f *xmlFile) element(tag xml.StartElement) error {
	attribute := func(name string) []byte {
		for _, a := range tag.Attr {
			if a.Name.Local == name && a.Name.Space == "" {
				return []byte(a.Value)
			}
		}
		return nil
	}
	switch name := tag.Name.Local; {
	case len(f.open) == 1 && name != string(GraphML) && name != string(GEXF):
		return fmt.Errorf("this is XML of the kind %s%s, GraphML or GEXF", excerpt([]byte(name)), unread)
	case len(f.open) == 1:
		f.Format = Format(name)
	case f.inData > 0 || name == "data" || name == "key" || name == "attributes" || name == "meta":
		f.inData++
	case name == "graph" && len(f.open) == 2:
		if f.graphs++; f.graphs > 1 {
			return errSecondGraph
		}
		if string(attribute("mode")) == "dynamic" {
			f.note("dynamic, with the edges of all times merged")
		}
	case name == "hyperedge":
		return errors.New("the graph has a hyperedge, which may join more than two nodes; export it with plain edges")
	case name == "node":
		if id := attribute("id"); id != nil {
			return f.node(0, id)
		}
		return errors.New("this node has no id")
	case name == "edge":
		source, target := attribute("source"), attribute("target")
		if source == nil || target == nil {
			return errors.New("this edge lacks its source or its target")
		}
		if len(source) == 0 || len(target) == 0 {
			return errors.New("this edge has an empty source or target; remove the line, or give the edge both its ends")
		}
		return f.join(source, target)
	}
	return nil
}

// brief is as much of an element's name as is kept while it is open.
func brief(name xml.Name) string {
	if len(name.Local) > 100 {
		return strings.Clone(name.Local[:100])
	}
	return name.Local
}
