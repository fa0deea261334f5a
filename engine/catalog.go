package engine

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/engine/internal/stars"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Catalog is the protocols that a program knows by name: the built-in ones, and then its own. A nil *Catalog
// has the built-in ones.
type Catalog struct {
	all    []*protocol.Protocol
	byName map[string]*protocol.Protocol // aliases too
}

func index(protocols []*protocol.Protocol) *Catalog {
	c := &Catalog{byName: map[string]*protocol.Protocol{}}
	for _, p := range protocols {
		c.add(p)
	}
	return c
}

func (c *Catalog) add(p *protocol.Protocol) {
	c.all, c.byName[p.Name] = append(c.all, p), p
	for _, alias := range p.Aliases {
		c.byName[alias] = p
	}
}

// NewCatalog checks further protocols, and lists them after the built-in ones.
func NewCatalog(further ...*protocol.Protocol) (*Catalog, error) {
	c := index(builtIn.all)
	for _, p := range further {
		if err := c.admit(p); err != nil {
			return nil, err
		}
		c.add(p)
	}
	return c, nil
}

var (
	protocolName  = regexp.MustCompile(`^[a-z][a-z0-9]*(-[a-z0-9]+)*$`)
	parameterName = regexp.MustCompile(`^[a-z][a-z0-9]*(_[a-z0-9]+)*$`)
)

// admit refuses a description that is incomplete, or that clashes with those already listed.
func (c *Catalog) admit(p *protocol.Protocol) error {
	if p == nil {
		return parameterError("a protocol is nil")
	}
	refuse := func(reason string) error { return parameterError("the protocol %q %s", p.Name, reason) }
	for _, name := range append([]string{p.Name}, p.Aliases...) {
		if !protocolName.MatchString(name) {
			return refuse(fmt.Sprintf("cannot be called %q: a name is lower-case letters and digits, in words joined by hyphens", name))
		}
		if c.byName[name] != nil {
			return refuse(fmt.Sprintf("cannot be called %q: that name is taken", name))
		}
	}
	switch {
	case p.Plan == nil:
		return refuse("has no Plan")
	case p.Spends == nil:
		return refuse("has no Spends; protocol.LowNeighbors or protocol.AllNeighbors may suit it")
	case len(p.Subgraphs) == 0:
		return refuse("must list what it counts in Subgraphs, such as protocol.Triangle")
	}
	for _, subgraph := range p.Subgraphs {
		if _, err := Subgraph(subgraph).entry(); err != nil {
			return refuse(fmt.Sprint("has in Subgraphs an ", err))
		}
	}
	known := c.Parameters()
	for at, parameter := range p.Parameters {
		same := func(other protocol.Parameter) bool { return other.Name == parameter.Name }
		switch other := slices.IndexFunc(known, same); {
		case !parameterName.MatchString(parameter.Name) || slices.ContainsFunc(p.Parameters[:at], same):
			return refuse(fmt.Sprintf("cannot have a parameter called %q: each needs a name of its own, in lower case with underscores", parameter.Name))
		case other >= 0 && known[other].Whole != parameter.Whole:
			return refuse(fmt.Sprintf("has a parameter %s, which means something else to another protocol: "+
				"only one of them takes just whole numbers", parameter.Name))
		case parameter.Default != 0 && parameter.Check(parameter.Default) != nil:
			return refuse(fmt.Sprint("has a wrong default: ", parameter.Check(parameter.Default)))
		}
	}
	return nil
}

// All lists the protocols. The caller must not change them.
func (c *Catalog) All() []*protocol.Protocol { return slices.Clone(cmp.Or(c, builtIn).all) }

// Find returns the protocol with a name or an alias, in any case and with underscores or hyphens.
func (c *Catalog) Find(name string) (*protocol.Protocol, error) {
	spelt := strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "_", "-")
	if p := cmp.Or(c, builtIn).byName[spelt]; p != nil {
		return p, nil
	}
	return nil, parameterError("%q is not an algorithm; %s", name, c.nearest(spelt, ""))
}

// nearest names the algorithms that share the most words with a name, and can count the subgraph if one is given.
func (c *Catalog) nearest(name string, subgraph Subgraph) string {
	var names, others []string
	words, most := strings.Split(name, "-"), 1
	for _, p := range c.All() {
		if subgraph != "" && !subgraph.CountedBy(p) {
			continue
		}
		shared := len(slices.DeleteFunc(strings.Split(p.Name, "-"), func(word string) bool { return !slices.Contains(words, word) }))
		if shared > most {
			most, names = shared, nil
		}
		if shared == most {
			names = append(names, p.Name)
		}
		if !slices.Contains(combined, p) {
			others = append(others, p.Name)
		}
	}
	if len(names) == 0 && subgraph != "" && len(Algorithms(subgraph)) == 0 {
		names = others
	}
	if len(names) > 0 {
		return "the nearest valid ones are " + strings.Join(names, ", ")
	}
	return "a name is " + strings.Join(append(others, "MECHANISM-DOWNLOAD-RELEASE"), ", ") + " such as " + DefaultAlgorithm(subgraph).String()
}

// Guarantee returns the guarantee under which a protocol is listed. Only this module's proofs and audits stand
// behind Proven and AsPublished, so any other protocol is Claimed, unless it says that it is not private.
func (*Catalog) Guarantee(p *protocol.Protocol) Guarantee {
	if builtIn.byName[p.Name] == p || p.Guarantee == protocol.NotPrivate {
		return Guarantee(p.Guarantee)
	}
	return Claimed
}

// Parameters lists the parameters of all protocols and that of Clustering, each name once.
func (c *Catalog) Parameters() (all []protocol.Parameter) {
	add := func(parameter protocol.Parameter) {
		if !slices.ContainsFunc(all, func(other protocol.Parameter) bool { return other.Name == parameter.Name }) {
			all = append(all, parameter)
		}
	}
	for _, p := range cmp.Or(c, builtIn).all {
		for _, parameter := range p.Parameters {
			add(parameter)
		}
	}
	add(stars.Share)
	return all
}

// Describe writes values for people, such as "s=10 μc=0.1". A parameter that is not listed keeps its name.
func (c *Catalog) Describe(values protocol.Values) string {
	var parts []string
	write := func(symbol string, value float64) {
		if value == math.Trunc(value) && math.Abs(value) < 1e12 {
			parts = append(parts, fmt.Sprintf("%s=%.0f", symbol, value))
		} else {
			parts = append(parts, fmt.Sprintf("%s=%.3g", symbol, value))
		}
	}
	for _, parameter := range c.Parameters() {
		if value, given := values.Lookup(parameter.Name); given {
			write(cmp.Or(parameter.Symbol, parameter.Name), value)
			values = values.Without(parameter.Name)
		}
	}
	for name, value := range values.All() {
		write(name, value)
	}
	return strings.Join(parts, " ")
}
