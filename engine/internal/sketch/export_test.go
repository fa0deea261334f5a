package sketch

import "github.com/grouprr/grouprr/engine/protocol"

// Understated returns sketch-cap with noise that covers only a share of the allowance.
func Understated(share float64) *protocol.Protocol {
	return release{capped: true, cover: share}.protocol("understated", protocol.Proven)
}
