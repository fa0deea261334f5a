// Package stars counts k-stars, which need only the users' degrees, and makes of any protocol for triangles one for the
// clustering coefficient. docs/stars.md defines them.
package stars

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Default is the algorithm for stars where none is named.
const Default = "noisy-degree"

// leaves is the k of each k-star.
var leaves = map[protocol.Subgraph]int{protocol.TwoStar: 2, protocol.ThreeStar: 3}

var bothStars = []protocol.Subgraph{protocol.TwoStar, protocol.ThreeStar}

// Protocols returns the family's algorithms.
func Protocols() []*protocol.Protocol {
	return []*protocol.Protocol{noisyDegreeProtocol(), localLaplaceProtocol()}
}

// choose returns the polynomial x·(x−1)···(x−k+1)/k!, which for a degree x is that node's k-stars.
func choose(x float64, k int) float64 {
	product := 1.0
	for i := range k {
		product = product * (x - float64(i)) / float64(i+1)
	}
	return product
}

// leastBudget keeps the powers of a noise scale far from overflow.
const leastBudget = 1e-9

func checkBudget(step string, budget float64) error {
	if budget < leastBudget {
		return fmt.Errorf("the %s would get an epsilon of %.3g; it needs at least %v, "+
			"so raise epsilon or that step's share", step, budget, leastBudget)
	}
	return nil
}

// numberBytes is the size of a number. Every message is empty, or a frame whose header is one number.
const numberBytes = 8

func appendNumber(to []byte, value float64) []byte {
	return binary.LittleEndian.AppendUint64(to, math.Float64bits(value))
}

func parseNumber(text []byte) (float64, error) {
	if len(text) != numberBytes {
		return 0, errors.New("the message does not hold one number")
	}
	value := math.Float64frombits(binary.LittleEndian.Uint64(text))
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, errors.New("the message's number is not finite")
	}
	return value, nil
}

func send(codec bitset.Codec, value float64) ([]byte, error) {
	return codec.Encode(nil, appendNumber(nil, value), nil)
}

func receive(message []byte) (float64, error) {
	m, err := bitset.Open(message)
	if err != nil {
		return 0, err
	}
	return parseNumber(m.Header)
}

// receiveAll hands on each user's number, in the order of the users.
func receiveAll(answers [][]byte, take func(float64)) error {
	for user, answer := range answers {
		value, err := receive(answer)
		if err != nil {
			return fmt.Errorf("user %d: %w", user, err)
		}
		take(value)
	}
	return nil
}

// wire returns the bytes where every user sends and gets so many messages.
func wire(users, sent, received int) *protocol.Wire {
	traffic := func(messages int) meter.Traffic {
		bytes := float64(messages * meter.Framed(numberBytes))
		return meter.Traffic{Bytes: bytes, Max: bytes, Users: users, RowShare: 1}
	}
	return meter.Wire(users, traffic(sent), traffic(received))
}

// eachUser is a phase of a fast form. A user takes nanoseconds, so one goroutine visits them all, in order.
func eachUser(ctx context.Context, t *protocol.Trial, phase protocol.Phase, visit func(user, degree int)) error {
	const betweenChecks = 1 << 16
	return t.Do(ctx, phase, func(ctx context.Context) error {
		for user := range t.Graph.Nodes() {
			if user%betweenChecks == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			visit(user, len(t.Graph.Neighbors(user)))
		}
		return nil
	})
}

// forecast is for a fast form that visits each user so many times, and keeps nothing.
func forecast(g *csr.Graph, visits int) protocol.Forecast {
	const visitWork = 50
	return protocol.Forecast{Work: visitWork * float64(visits) * float64(g.Nodes())}
}

// user is a protocol.User, whose state is what the function closes over.
type user func(round int, message []byte, random *protocol.Random) ([]byte, error)

func (u user) Answer(round int, message []byte, random *protocol.Random) ([]byte, error) {
	return u(round, message, random)
}
