package engine

import (
	"slices"

	"github.com/grouprr/grouprr/engine/internal/central"
	"github.com/grouprr/grouprr/engine/internal/grouprr"
	"github.com/grouprr/grouprr/engine/internal/rivals"
	"github.com/grouprr/grouprr/engine/internal/sketch"
	"github.com/grouprr/grouprr/engine/internal/stars"
	"github.com/grouprr/grouprr/engine/protocol"
)

var combined = grouprr.Protocols()

// builtIn has every family of this module.
var builtIn = index(slices.Concat(
	combined, sketch.Protocols(), sketch.TeamsProtocols(), rivals.Protocols(), stars.Protocols(),
	[]*protocol.Protocol{stars.DegreeGuess(), central.Protocol()},
))
