package grouprr

import (
	"slices"

	"github.com/grouprr/grouprr/engine/protocol"
)

// altered returns an algorithm of the family with a change, under another name.
func altered(name string, change func(*algorithm)) *protocol.Protocol {
	all := algorithms()
	a := all[slices.IndexFunc(all, func(a algorithm) bool { return a.String() == name })]
	change(&a)
	p := a.protocol()
	p.Name, p.Aliases = "altered", nil
	return p
}

// WithDownloadOf returns an algorithm that has another's download.
func WithDownloadOf(name, other string) (p *protocol.Protocol) {
	altered(other, func(b *algorithm) { p = altered(name, func(a *algorithm) { a.download = b.download }) })
	return p
}
