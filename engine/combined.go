package engine

import (
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/grouprr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/literal"
	"github.com/grouprr/grouprr/engine/internal/ledger"
	"github.com/grouprr/grouprr/engine/internal/stars"
	"github.com/grouprr/grouprr/engine/protocol"
)

// This file is the typed way into the family of GroupRR and ARR, whose names and parameters have fields of
// their own. It only translates; the rest of the engine treats every protocol alike.

// Mechanism is how a user publishes its row in round 1.
type Mechanism string

// The mechanisms.
const (
	GRR Mechanism = "grr" // Group Randomized Response
	ARR Mechanism = "arr" // asymmetric randomized response
)

// Download is which published bits a user receives in round 2.
type Download string

// The downloads.
const (
	Full Download = "full" // all of them
	CSS  Download = "css"  // central server sampling: a fresh sample for each user
	One  Download = "one"  // the rows for which the user's own row has a 1
	Two  Download = "two"  // those rows, at the positions for which the user's own row has a 1
)

// Release is how a user makes its count private.
type Release string

// The releases.
const (
	None    Release = "none"    // no noise
	Clip    Release = "clip"    // the mechanism's published double clipping
	Smooth  Release = "smooth"  // smooth sensitivity
	Cap     Release = "cap"     // an allowance of hits for each neighbour
	Laplace Release = "laplace" // the worst-case sensitivity
)

// Algorithms lists every combination of a Mechanism, a Download and a Release that can count the subgraph.
// A Catalog lists the other algorithms too.
func Algorithms(subgraph Subgraph) (all []Algorithm) {
	for _, p := range combined {
		if subgraph.CountedBy(p) {
			all = append(all, Named(p.Name))
		}
	}
	return all
}

// Parameters is the communication settings of GroupRR and ARR. Those that do not apply are zero.
type Parameters struct {
	GroupSize  int     `json:"group_size,omitempty"`  // s
	Groups     int     `json:"groups,omitempty"`      // m
	Prime      int     `json:"prime,omitempty"`       // p
	ServerRate float64 `json:"server_rate,omitempty"` // μc
	ARRRate    float64 `json:"arr_rate,omitempty"`    // μ
}

// Parameters returns those of Values that have fields of their own, and what follows from them.
func (p *Plan) Parameters() Parameters {
	v := p.setting.Values
	typed := Parameters{GroupSize: int(v.Get(grouprr.GroupSize)), ServerRate: v.Get(grouprr.ServerRate), ARRRate: v.Get(grouprr.ARRRate)}
	if plan, ok := stars.Unwrap(p.plan).(*grouprr.Plan); ok {
		typed.Groups, typed.Prime = plan.Mechanism.Groups, plan.Mechanism.Prime
	}
	return typed
}

// AddTo returns values with the parameters that a user can set, where they are not zero.
func (p Parameters) AddTo(values protocol.Values) protocol.Values {
	for name, value := range map[string]float64{grouprr.GroupSize: float64(p.GroupSize), grouprr.ServerRate: p.ServerRate, grouprr.ARRRate: p.ARRRate} {
		if value != 0 {
			values = values.With(name, value)
		}
	}
	return values
}

// Given returns Values together with GroupSize, ServerRate and ARRRate.
func (c Config) Given() protocol.Values {
	return Parameters{GroupSize: c.GroupSize, ServerRate: c.ServerRate, ARRRate: c.ARRRate}.AddTo(c.Values)
}

// give replaces all that Given returns.
func (c *Config) give(values protocol.Values) {
	c.Values, c.GroupSize, c.ServerRate, c.ARRRate = values, 0, 0, 0
}

func (p *Plan) public(trial int) (literal.Public, error) {
	if plan, ok := p.plan.(*grouprr.Plan); ok {
		return plan.Public(trial), nil
	}
	return literal.Public{}, fmt.Errorf("%s has other steps than those of Server and User; use RunLiteral", p.Config().Algorithm)
}

// Server is the untrusted collector of GroupRR or ARR, step by step. It sees only messages. Send every user
// Setup, pass each answer to ReceiveReport, send every user its Download, pass each answer to ReceiveCount,
// and read the Estimate. A Server is not safe for concurrent use.
type Server struct {
	steps *literal.Server
	err   error
}

// NewServer returns the server for a trial. For an algorithm of another family, its methods return an error.
func (p *Plan) NewServer(trial int) *Server {
	public, err := p.public(trial)
	if err != nil {
		return &Server{err: err}
	}
	return &Server{steps: literal.NewServer(public)}
}

// Setup returns the message that opens the protocol, the same for every user.
func (s *Server) Setup() ([]byte, error) {
	if s.err != nil {
		return nil, s.err
	}
	return s.steps.Setup()
}

// ReceiveReport stores a user's answer in round 1.
func (s *Server) ReceiveReport(user int, report []byte) error {
	if s.err != nil {
		return s.err
	}
	return s.steps.ReceiveReport(user, report)
}

// Download returns the message that opens round 2 for a user. Every user must have reported.
func (s *Server) Download(user int) ([]byte, error) {
	if s.err != nil {
		return nil, s.err
	}
	return s.steps.Download(user)
}

// ReceiveCount stores a user's answer in round 2.
func (s *Server) ReceiveCount(user int, answer []byte) error {
	if s.err != nil {
		return s.err
	}
	return s.steps.ReceiveCount(user, answer)
}

// Estimate returns the sum of all users' counts.
func (s *Server) Estimate() (float64, error) {
	if s.err != nil {
		return 0, s.err
	}
	return s.steps.Sum()
}

// User is one participant of GroupRR or ARR, step by step. It knows its own neighbours, the plan, and the
// messages that it is given. Call Report, then Count.
type User struct{ steps literal.User }

// NewUser returns user index for a trial. neighbors are all its neighbours, in ascending order.
func (p *Plan) NewUser(trial, index int, neighbors []uint32) (*User, error) {
	public, err := p.public(trial)
	if err != nil {
		return nil, err
	}
	user := literal.NewUser(public, index, slices.Clone(neighbors))
	if err := user.Check(); err != nil {
		return nil, err
	}
	return &User{*user}, nil
}

// Report answers the server's setup message with round 1: the noisy degree and the randomized row.
func (u *User) Report(setup []byte) ([]byte, error) { return u.steps.Report(setup, new(ledger.Source)) }

// Count answers the server's download message with round 2: the user's noisy count.
func (u *User) Count(download []byte) ([]byte, error) {
	return u.steps.Count(download, new(ledger.Source))
}
