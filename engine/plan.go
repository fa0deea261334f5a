package engine

import (
	"fmt"
	"math"
	"path"
	"runtime"
	"strings"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Plan is a Config resolved for a graph: what the server and every user agree on before the protocol
// starts. It holds nothing of the graph but the number of nodes, and is safe for concurrent use.
type Plan struct {
	config    Config
	protocol  *protocol.Protocol
	guarantee Guarantee
	setting   protocol.Setting
	spending  protocol.Spending
	plan      protocol.Plan
}

// NewPlan checks the config and resolves its parameters. Its errors are ParameterErrors.
//
// The parameters depend only on the number of nodes, except under a DownloadBudget, where they may be fitted
// to the noisy degrees that trial 0 publishes.
func NewPlan(g *csr.Graph, config Config) (*Plan, error) {
	r, err := config.resolve()
	if err != nil {
		return nil, err
	}
	if g.Nodes() == 0 {
		return nil, parameterError("the graph has no nodes")
	}
	p := &Plan{config: r.Config, protocol: r.protocol, guarantee: r.guarantee, setting: r.setting, spending: r.spending}
	p.setting.Nodes = g.Nodes()
	if err = refusal(guard(p.protocol, func() error { return p.chooseSize(g) })); err == nil {
		err = p.prepare()
	}
	if err == nil {
		return p, nil
	}
	if config.Reduction == 0 && r.Reduction > float64(g.Nodes()) { // the default is too much for so few nodes
		config.Reduction = float64(g.Nodes())
		return NewPlan(g, config)
	}
	return nil, err
}

// chooseSize turns a reduction or a download budget into values.
func (p *Plan) chooseSize(g *csr.Graph) (err error) {
	var chosen protocol.Values
	if p.setting.Reduction != 0 {
		chosen = p.protocol.Reduce(p.setting)
	} else if p.setting.DownloadBudget != 0 {
		chosen, err = p.protocol.Fit(p.setting, g)
	}
	for name, value := range chosen.All() {
		if err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
			err = fmt.Errorf("%s chose %v for %s", p.protocol.Name, value, name)
		}
		p.setting.Values = p.setting.Values.With(name, value)
	}
	return err
}

func (p *Plan) prepare() error {
	return refusal(guard(p.protocol, func() (err error) {
		if p.plan, err = p.protocol.Plan(p.setting); err == nil && p.plan == nil {
			return fmt.Errorf("%s returned no plan", p.protocol.Name)
		}
		return err
	}))
}

// guard calls into a protocol, and turns its panic into an error that says where it happened.
func guard(p *protocol.Protocol, call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s panicked%s: %v", p.Name, panicPlace(), cause)
		}
	}()
	return call()
}

// panicPlace returns the innermost place outside the standard library on the stack of a deferred call.
func panicPlace() string {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for {
		frame, more := frames.Next()
		if first, _, nested := strings.Cut(frame.Function, "/"); strings.HasPrefix(first, "main.") || nested && strings.Contains(first, ".") {
			return fmt.Sprintf(" at %s:%d", path.Base(frame.File), frame.Line)
		} else if !more {
			return ""
		}
	}
}

// Config returns the plan's config with its defaults filled in.
func (p *Plan) Config() Config { return p.config }

// Unmeasured returns a plan that gives the same estimates on so many workers, and measures no messages.
func (p *Plan) Unmeasured(workers int) *Plan {
	lean := *p
	lean.config.Workers, lean.config.NoWire = min(max(0, workers), mostWorkers), true
	return &lean
}

// Values returns all of the algorithm's parameters, whether given, defaulted, or chosen for the communication.
func (p *Plan) Values() protocol.Values { return p.setting.Values }

// Guarantee returns what is known of the algorithm's privacy.
func (p *Plan) Guarantee() Guarantee { return p.guarantee }

// Spending returns the most that a trial spends under each meaning of ε.
func (p *Plan) Spending() protocol.Spending { return p.spending }

func (p *Plan) checkGraph(g *csr.Graph) error {
	if g.Nodes() != p.setting.Nodes {
		return parameterError("the plan is for %d nodes, but the graph has %d", p.setting.Nodes, g.Nodes())
	}
	return nil
}
