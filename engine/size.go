package engine

import (
	"errors"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/units"
)

// chooseSize turns a reduction or a download budget into values.
func (p *Plan) chooseSize(g *csr.Graph) (err error) {
	switch {
	case p.setting.Reduction != 0:
		p.setting, err = p.withValues(p.setting, p.protocol.Reduce(p.setting))
	case p.config.ChargeUpload:
		p.setting, err = p.fitWithUpload(g)
	case p.setting.DownloadBudget != 0:
		p.setting, err = p.fit(g, p.setting.DownloadBudget)
	}
	return err
}

func (p *Plan) withValues(s protocol.Setting, chosen protocol.Values) (protocol.Setting, error) {
	for name, value := range chosen.All() {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return s, fmt.Errorf("%s chose %v for %s", p.protocol.Name, value, name)
		}
		s.Values = s.Values.With(name, value)
	}
	return s, nil
}

// fit returns the setting with the values for a download. Every call with one seed sees the same noisy messages, so
// several calls spend no more than one.
func (p *Plan) fit(g *csr.Graph, download float64) (protocol.Setting, error) {
	s := p.setting
	s.DownloadBudget = download
	chosen, err := p.protocol.Fit(s, g)
	if err != nil {
		return s, err
	}
	return p.withValues(s, chosen)
}

// fitWithUpload searches for the largest download that leaves room for the upload, which changes with the values. It
// tries what the last upload left of the budget, or else the middle of what is still open.
func (p *Plan) fitWithUpload(g *csr.Graph) (best protocol.Setting, err error) {
	const over, under = 0.01, 0.03 // the shares of the budget by which the sum may miss it
	budget := p.setting.DownloadBudget
	found, upload := false, 0.0
	low, high, download := 0.0, budget, budget
	for high-low > max(1, under*budget) || download == budget {
		s, unfit := p.fit(g, download)
		if reach, refused := errors.AsType[*meter.ReachError](unfit); refused && reach.Most < download {
			download, high = reach.Most, reach.Most // the budget is a limit, which need not be filled
			s, unfit = p.fit(g, download)
		}
		if unfit != nil && upload == 0 { // at the first try
			return s, unfit
		}
		before := upload
		if unfit == nil {
			upload, err = p.forecastUpload(s)
			if err != nil {
				return s, err
			}
		}
		switch {
		case unfit != nil: // as a rule, the download is too small for it
			low = download
		case upload >= budget && upload == before: // a smaller download does not lower it
			high = 0
		case download+upload > (1+over)*budget:
			high = download
		case download+upload >= (1-under)*budget:
			return s, nil
		default:
			best, found, low = s, true, download
		}
		download = budget - upload
		if download <= low || download >= high {
			download = (low + high) / 2
		}
	}
	if !found {
		return best, fmt.Errorf("%s cannot meet a budget of %s: after an upload of %s, too little is left for its download",
			p.protocol.Name, units.Bytes(budget), units.Bytes(upload))
	}
	return best, nil
}

// forecastUpload returns the mean upload of users without neighbours, so it tells nothing of the graph. A row of bits
// looks much the same whatever the list, unless ε is so large that flips are as rare as edges. A sketch's row grows with
// its user's degree, but is small beside the many that it downloads. Only the first round is played, and one number is
// allowed for the rest.
func (p *Plan) forecastUpload(s protocol.Setting) (float64, error) {
	const mostUsers, numberBytes = 64, 8
	plan, err := p.newProtocolPlan(s)
	if err != nil {
		return 0, err
	}
	server := plan.NewServer(0)
	users, bytes := min(mostUsers, s.Nodes), 0
	for at := range users {
		user := (2*at + 1) * s.Nodes / (2 * users)
		message, err := server.Ask(0, user, new(s.AskRandom(0, 0, user)))
		if err != nil {
			return 0, err
		}
		answer, err := plan.NewUser(0, user, nil).Answer(0, message, new(s.AnswerRandom(0, 0, user)))
		if err != nil {
			return 0, err
		}
		bytes += len(answer)
	}
	return float64(bytes)/float64(users) + float64(meter.Framed(numberBytes)), nil
}
