package rivals

import (
	"context"
	"math"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/internal/rivals/noisy"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
)

// wireBudget is about the nanoseconds that measuring each direction may take, and oneCost those to list and encode
// a one.
const (
	wireBudget = 5e6
	oneCost    = 10
)

// scales measures the messages of one trial that hold randomized rows.
type scales struct {
	protocol.Setting
	trial    *protocol.Trial
	response noisy.Response
}

// rowCost is the work of encoding a user's row, which has half as many bits as there are users, on average.
func (s scales) rowCost() float64 {
	n := float64(s.Nodes)
	return 300 + n/2*(noisy.FlipCost+s.response.Rate*oneCost) + float64(s.trial.Graph.Edges())/n*oneCost
}

func (s scales) sampleKey(direction int) keyed.Key {
	return keyed.New(s.Seed, keyed.Trial).At(s.trial.Number).For(keyed.WireSample).At(direction)
}

// known is the traffic of messages whose mean size needs no sample.
func (s scales) known(bytes float64) meter.Traffic {
	return meter.Traffic{Bytes: bytes, Users: s.Nodes, RowShare: 1}
}

// upload measures the message that holds each user's row, and adds the mean bytes of its other messages.
func (s scales) upload(ctx context.Context, header []byte, others float64, row func(user int) (length int, ones []uint32)) (meter.Traffic, error) {
	up, err := meter.Measure(ctx, s.trial.Workers, s.Nodes, wireBudget/s.rowCost(), s.sampleKey(0), func(_, user int) (meter.Traffic, error) {
		length, ones := row(user)
		message, err := encodeRow(s.Codec, header, length, ones)
		return meter.Traffic{Bytes: float64(len(message))}, err
	})
	up.Bytes += others
	return up, err
}

// lowRows describes the rows of the published matrix to upload.
func lowRows(rows noisy.Rows) func(int) (int, []uint32) {
	return func(user int) (int, []uint32) { return user, rows.Published(user) }
}

// pile is rows that are encoded together.
type pile struct {
	bitset.Rows
	bits, ones float64
}

func (p *pile) add(rows noisy.Rows, user int) {
	ones := rows.Published(user)
	p.Add(user, ones)
	p.bits, p.ones = p.bits+float64(user), p.ones+float64(len(ones))
}

// weigh returns the bytes of the encoded rows, and the entropy of as many independent bits of their density.
func (p *pile) weigh(codec bitset.Codec) (bytes, entropy float64, err error) {
	message, err := codec.Encode(nil, nil, &p.Rows)
	if d := p.ones / p.bits; d > 0 && d < 1 {
		entropy = -p.bits * (d*math.Log2(d) + (1-d)*math.Log2(1-d)) / 8
	}
	return float64(len(message) - emptyFrame), entropy, err
}

// download measures the rows that users get, without their frame: all rows, or those below the user.
func (s scales) download(ctx context.Context, rows noisy.Rows, all bool) (meter.Traffic, error) {
	n := float64(s.Nodes)
	cost := n * s.rowCost()
	if !all {
		cost *= n / 3
	}
	if cost > 2*wireBudget {
		return s.sampleDownload(ctx, rows, all)
	}
	down, sent := s.known(0), new(pile)
	for user := range s.Nodes {
		receivers := 1.0
		if all {
			receivers = n
			if sent.add(rows, user); user < s.Nodes-1 {
				continue
			}
		}
		bytes, entropy, err := sent.weigh(s.Codec)
		if err != nil {
			return down, err
		}
		down.RowBytes, down.Entropy = down.RowBytes+bytes*receivers/n, down.Entropy+entropy*receivers/n
		if !all {
			sent.add(rows, user)
		}
	}
	down.Bytes = down.RowBytes
	return down, ctx.Err()
}

// sampleDownload draws rows in proportion to the number of users that get them, encodes them as a few messages, and
// scales the bytes per bit up to the mean download. The messages' differences give the standard error.
func (s scales) sampleDownload(ctx context.Context, rows noisy.Rows, all bool) (down meter.Traffic, err error) {
	const messages, fewestRows = 8, 4
	n, random := float64(s.Nodes), s.sampleKey(1).Stream()
	strata, meanBits := int(max(fewestRows, min(n/2, wireBudget/s.rowCost())/messages)), n*(n-1)/2
	if !all {
		meanBits = (n - 1) * (n - 2) / 6
	}
	var bytes, bits [messages]float64
	var sampled float64
	for x := range messages {
		var sent pile
		for stratum := range strata {
			at := (float64(stratum) + random.Uniform()) / float64(strata)
			if !all {
				at = 1 - math.Sqrt(1-at)
			}
			sent.add(rows, min(s.Nodes-1, int(at*n)))
		}
		var entropy float64
		if bytes[x], entropy, err = sent.weigh(s.Codec); err != nil {
			return down, err
		}
		bits[x], sampled = sent.bits, sampled+sent.bits
		down.RowBytes, down.Entropy = down.RowBytes+bytes[x], down.Entropy+entropy
	}
	var squares float64
	for x := range messages {
		residual := bytes[x] - bits[x]*down.RowBytes/sampled
		squares += residual * residual
	}
	scale := meanBits / sampled
	down.RowBytes, down.Entropy, down.StdErr = scale*down.RowBytes, scale*down.Entropy, scale*math.Sqrt(squares*messages/(messages-1))
	down.Bytes, down.Users, down.RowShare = down.RowBytes, messages, min(1, sampled/messages/meanBits)
	return down, ctx.Err()
}
