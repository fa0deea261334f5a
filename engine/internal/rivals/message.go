package rivals

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Every message is empty, or a frame of package bitset: a header, which is most often one number, and rows of bits.

var errHeader = errors.New("the message's header is malformed")

// numberBytes is the size of a header that holds a number.
const numberBytes = 8

func number(value float64) []byte {
	return binary.LittleEndian.AppendUint64(nil, math.Float64bits(value))
}

func parseNumber(header []byte) (float64, error) {
	if len(header) != numberBytes {
		return 0, errHeader
	}
	value := math.Float64frombits(binary.LittleEndian.Uint64(header))
	if math.IsNaN(value - value) {
		return 0, errHeader
	}
	return value, nil
}

// encodeRow frames a header and one row.
func encodeRow(codec bitset.Codec, header []byte, length int, ones []uint32) ([]byte, error) {
	var rows bitset.Rows
	rows.Add(length, ones)
	return codec.Encode(nil, header, &rows)
}

// open returns the header of a message, and its rows, which must have the given lengths.
func open(message []byte, lengths ...int) ([]byte, *bitset.Rows, error) {
	m, err := bitset.Open(message)
	if err != nil {
		return nil, nil, err
	}
	rows, err := m.Rows(lengths)
	return m.Header, rows, err
}

// openNumber is open for a header that is one number.
func openNumber(message []byte, lengths ...int) (float64, *bitset.Rows, error) {
	header, rows, err := open(message, lengths...)
	if err != nil {
		return 0, nil, err
	}
	value, err := parseNumber(header)
	return value, rows, err
}

// collect reads every user's answer, and names the user whose answer is bad.
func collect(answers [][]byte, read func(user int, answer []byte) error) error {
	for user, answer := range answers {
		if err := read(user, answer); err != nil {
			return fmt.Errorf("user %d: %w", user, err)
		}
	}
	return nil
}

// collectRows hands on the low row that each user sent.
func collectRows(answers [][]byte, add func(user int, ones []uint32)) error {
	return collect(answers, func(user int, answer []byte) error {
		_, rows, err := open(answer, user)
		if err == nil {
			add(user, rows.Ones(0))
		}
		return err
	})
}

// collectSum adds up the number that each user sent.
func collectSum(answers [][]byte) (sum float64, err error) {
	err = collect(answers, func(_ int, answer []byte) error {
		value, _, err := openNumber(answer)
		sum += value
		return err
	})
	return sum, err
}

// framed is meter.Framed for sums of mean sizes.
func framed(headerBytes int) float64 { return float64(meter.Framed(headerBytes)) }

// sendCount is a user's last message: its number with Laplace noise.
func sendCount(codec bitset.Codec, a protocol.Answer, random *protocol.Random) ([]byte, error) {
	return codec.Encode(nil, number(random.AddLaplace(a.Value, a.Scale)), nil)
}
