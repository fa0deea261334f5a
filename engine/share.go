package engine

import (
	"slices"

	"github.com/grouprr/grouprr/engine/protocol"
)

// Share returns a valid config for each protocol, or for the default one if there is none. A parameter goes only
// to the protocols that have it, and one that none has is an error.
//
// A parameter that stands in for one protocol's reduction must be matched by such a parameter for every other that
// takes a reduction. Otherwise those would run at the default in silence, at a very different cost.
func Share(shared Config, protocols []*protocol.Protocol) (configs []Config, err error) {
	if len(protocols) == 0 {
		return []Config{shared}, shared.Validate()
	}
	if slices.Contains(protocols, nil) {
		return nil, parameterError("a protocol is nil")
	}
	given := shared.Given()
	instead := slices.IndexFunc(protocols, func(p *protocol.Protocol) bool { return p.Reduce != nil && len(sizing(p, given)) > 0 })
	for at, p := range protocols {
		if slices.Contains(protocols[:at], p) {
			continue
		}
		unmatched := instead >= 0 && p.Reduce != nil && len(sizing(p, given)) == 0
		own := given
		for name := range given.All() {
			used := slices.ContainsFunc(protocols, func(other *protocol.Protocol) bool { return takes(other, name) })
			if used && !takes(p, name) && (!unmatched || !takes(protocols[instead], name)) {
				own = own.Without(name)
			}
		}
		c := shared
		c.Algorithm, c.Protocol = Named(p.Name), p
		if builtIn.byName[p.Name] == p {
			c.Protocol = nil
		}
		c.give(own)
		if err := c.Validate(); err != nil {
			return nil, err
		}
		configs = append(configs, c)
	}
	return configs, nil
}
