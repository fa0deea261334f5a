package report

import (
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
)

// This file says which plots a section gets, and in which order.

// usualPlots is the table of plots. Each entry adds those of its kinds that the rows allow.
var usualPlots = []func(*plotter){
	plotFrontiers,
	plotPanels,
	plotErrorAgainstBytes,
	plotCurves(errorAxis, reductionAxis, byCommunication),
	plotCurves(downloadAxis, reductionAxis, byCommunication),
	plotCurves(errorAxis, epsilonAxis, byEpsilon),
	plotCurves(errorAxis, nodesAxis, bySize),
	plotCurves(timeAxis, workersAxis, byWorkers),
	plotParameters,
	plotChoices,
	plotComparisons,
	plotGrowth,
	plotSpeedUps(speedUpAxis, efficiencyAxis),
}

// studyPlots stands in for usualPlots in a scaling study.
var studyPlots = []func(*plotter){plotStudy, plotSpeedUps(speedUpAxis)}

// plotter collects the figures of one section.
type plotter struct {
	*analysis
	figures []*figure
	styles  map[string]int // the style that each name has in the whole report
}

// plots returns all plots of a section, the few that it opens with, and the others by their topics.
func plots(a *analysis, styles map[string]int) (all, lead []*document.Plot, galleries []document.Gallery) {
	p := &plotter{analysis: a, styles: styles}
	kinds := usualPlots
	if a.study != nil {
		kinds = studyPlots
	}
	for _, plot := range kinds {
		plot(p)
	}
	byTopic := map[topic][]*document.Plot{}
	for _, f := range p.figures {
		f.Caption, f.Numbers = f.caption(), mapped(f.numbers, f.record)
		all = append(all, &f.Plot)
		if f.Panels == nil { // panels are for a paper, and show nothing new
			byTopic[f.topic] = append(byTopic[f.topic], &f.Plot)
		}
	}
	const mostLead = 4
	lead = first(all, mostLead)
	if a.study == nil {
		frontiers := first(byTopic[frontierTopic], len(distinct(a.rows, graphOf)))
		lead = first(slices.Concat(frontiers, first(byTopic[errorTopic], 1), first(byTopic[timeTopic], 1)), mostLead)
	}
	for _, t := range []topic{frontierTopic, errorTopic, bytesTopic, timeTopic} {
		rest := slices.DeleteFunc(byTopic[t], func(plot *document.Plot) bool { return slices.Contains(lead, plot) })
		galleries = append(galleries, document.Gallery{Heading: string(t), Plots: rest})
	}
	return all, lead, galleries
}

// first returns at most so many items.
func first[T any](items []T, most int) []T { return items[:min(len(items), most)] }

// mostOfAKind keeps a report readable. The tables have every row regardless.
const mostOfAKind = 12

// limit returns the first facets, and notes that there are more.
func limit[T any](p *plotter, facets []T, most int, kind string) []T {
	if len(facets) > most {
		p.said.note("Only the first %d of %d plots of %s are drawn.", most, len(facets),
			strings.NewReplacer("-vs-", " against ", "_", " ").Replace(kind))
	}
	return first(facets, most)
}

// add adds an empty figure of a facet, which runs along some dimensions.
func (p *plotter) add(kind string, t topic, facet []*row, along ...*dimension) *figure {
	if t != timeTopic {
		along = slices.Concat(along, timing())
	}
	title, file := p.describe(facet, along...)
	return p.addNamed(kind+"-"+file, title, t)
}

func (p *plotter) addNamed(name, title string, t topic) *figure {
	f := &figure{
		Plot: document.Plot{Chart: chart.Chart{Title: title}, Name: name},
		grid: p.grid, topic: t, styles: p.styles,
	}
	p.figures = append(p.figures, f)
	return f
}
