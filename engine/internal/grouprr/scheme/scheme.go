// Package scheme is the description of one algorithm of the family, which its literal and fast forms share.
package scheme

import (
	"github.com/grouprr/grouprr/engine/internal/grouprr/message"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
)

// Scheme is one algorithm with all its parameters.
type Scheme struct {
	release.Setting
	Release release.Release
}

// SharesDegrees reports whether users publish their degrees.
func (s *Scheme) SharesDegrees() bool { return s.Mechanism.Grouped() || s.Release.Traits().Degrees }

// Format returns the shape of the messages.
func (s *Scheme) Format() message.Format {
	return message.Format{
		Seed: s.Mechanism.Grouped(), Degree: s.SharesDegrees(),
		Limit: s.Release.Traits().Planned, Degrees: s.Mechanism.Collision > 0,
	}
}

// Limits returns every user's clipping thresholds, given all published degrees.
func (s *Scheme) Limits(degrees []int32, workers int) []release.Limit {
	limits, limiter := make([]release.Limit, len(degrees)), s.Release.Limiter(&s.Setting, degrees, workers)
	for i, degree := range degrees {
		limits[i] = limiter(i, degree)
	}
	return limits
}
