package chart

import "slices"

// look is a series' style with its emphasis applied.
type look struct {
	Style
	width, radius float64
}

func (s Series) look(em float64) look {
	l := look{s.Style, 0.13 * em, 0.26 * em}
	switch {
	case s.Form == Guide:
		l.width *= 0.7
	case s.Form == Level:
		l.width, l.Dashes = 0.7*l.width, 1
	case s.Emphasis == Bold:
		l.width, l.radius, l.Marker.Hollow = 1.5*l.width, 1.3*l.radius, false
	case s.Emphasis == Faint:
		l.width, l.radius, l.Colour = 0.6*l.width, 0.8*l.radius, mix(l.Colour, white, 0.6)
	}
	return l
}

// drawSeries draws the faint series first, so that the bold ones lie on top.
func (l *layout) drawSeries() {
	series := slices.Clone(l.chart.Series)
	slices.SortStableFunc(series, func(a, b Series) int { return int(a.Emphasis - b.Emphasis) })
	var taken, faint []box // what no tag may cover, and what only a bold one may
	drawn, crowds := map[float64]float64{}, l.crowds()
	for _, s := range series {
		look := s.look(l.em)
		var places []point
		var covered []box
		for _, p := range s.Points {
			at := l.at(p)
			if l.chart.Categories != nil { // a category's points stand one below the other
				at.y = l.category(p.Y.Value + 0.6*(drawn[p.Y.Value]+0.5-float64(crowds[int(p.Y.Value)])/2)/float64(slices.Max(crowds)))
				drawn[p.Y.Value]++
			}
			if s.Form == Level {
				at.x = l.x.highAt
				l.line(look.Colour, look.width, look.Dashes, point{l.frame.left, at.y}, point{l.frame.right, at.y})
			}
			if places = append(places, at); s.Emphasis != Faint {
				l.drawBars(p, at, look)
			}
		}
		if len(places) > 1 && (s.Form == Curve || s.Form == Guide) {
			l.line(look.Colour, look.width, look.Dashes, places...)
			covered = cover(places, look.width)
		}
		for _, at := range places {
			if s.Form != Guide {
				l.marker(look.Style, look.radius, at)
				covered = append(covered, around(at, look.radius))
			}
		}
		if s.Emphasis == Faint {
			faint = append(faint, covered...)
		} else {
			taken = append(taken, covered...)
		}
	}
	for _, s := range slices.Backward(series) {
		if s.Emphasis == Faint {
			taken, faint = append(taken, faint...), nil
		}
		taken = l.drawTag(s, taken)
	}
}

func around(p point, radius float64) box {
	return box{p.x - radius, p.y - radius, p.x + radius, p.y + radius}
}

// cover returns small boxes all along a line.
func cover(line []point, radius float64) (boxes []box) {
	const steps = 50
	for at := 1; at < len(line); at++ {
		from, to := line[at-1], line[at]
		for step := range steps {
			share := float64(step) / steps
			boxes = append(boxes, around(point{from.x + share*(to.x-from.x), from.y + share*(to.y-from.y)}, radius))
		}
	}
	return boxes
}

func (l *layout) at(p Point) point { return point{l.x.place(p.X.Value), l.y.place(p.Y.Value)} }

func (l *layout) drawBars(p Point, at point, look look) {
	if low, high := reach(p.X); low < high {
		l.line(look.Colour, 0.07*l.em, 0, point{l.x.place(low), at.y}, point{l.x.place(high), at.y})
	}
	if low, high := reach(p.Y); low < high {
		l.line(look.Colour, 0.07*l.em, 0, point{at.x, l.y.place(low)}, point{at.x, l.y.place(high)})
	}
}

// drawTag writes a series' tag at the first place that is free, and returns the boxes that are then taken.
func (l *layout) drawTag(s Series, taken []box) []box {
	p, gap := pen{size: 0.88 * l.em, bold: true, colour: mix(s.Style.Colour, black, 0.25)}, 0.6*l.em
	if s.Emphasis == Faint {
		p, gap = pen{size: 0.8 * l.em, colour: grey}, 0.45*l.em
	}
	for _, side := range []struct{ right, down, alignment float64 }{
		{-gap, 1.3 * gap, toEnd}, {0, 2 * gap, centred}, {gap, 1.5 * gap, fromStart}, {gap, -gap, fromStart}, {-gap, -gap, toEnd},
	} {
		for _, anchor := range s.TagAt {
			at := l.at(anchor)
			t := l.place(s.Tag, p, point{at.x + side.right, at.y + side.down}, side.alignment)
			if bounds := t.bounds(); l.frame.contains(bounds) && !slices.ContainsFunc(taken, bounds.overlaps) {
				l.add(t)
				return append(taken, bounds)
			}
		}
	}
	return taken
}
