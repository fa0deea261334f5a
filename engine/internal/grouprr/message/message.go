// Package message defines the headers of the protocol's four messages. Package bitset frames them.
//
//	setup     server → user   the number of users; the public seed, where the mechanism hashes
//	report    user → server   the noisy degree, where degrees are shared; then the user's row
//	download  server → user   D and κ, where the server plans them; the noisy degrees of the rows,
//	                          where offsets depend on them; then the rows
//	count     user → server   the noisy count
package message

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/internal/bitio"
	"github.com/grouprr/grouprr/internal/keyed"
)

// Format says which optional fields an algorithm's messages have.
type Format struct {
	Seed, Degree, Limit, Degrees bool
}

var errHeader = errors.New("the message's header is malformed")

// Setup appends a setup header.
func (f Format) Setup(dst []byte, users int, seed keyed.Key) []byte {
	dst = binary.AppendUvarint(dst, uint64(users))
	if f.Seed {
		dst = binary.LittleEndian.AppendUint64(dst, uint64(seed))
	}
	return dst
}

// ParseSetup reads a setup header.
func (f Format) ParseSetup(header []byte) (users int, seed keyed.Key, err error) {
	c := cursor{rest: header}
	users = c.natural()
	if f.Seed {
		seed = keyed.Key(c.word())
	}
	return users, seed, c.end()
}

// Report appends a report header.
func (f Format) Report(dst []byte, degree int32) []byte {
	if !f.Degree {
		return dst
	}
	return binary.AppendVarint(dst, int64(degree))
}

// ParseReport reads a report header.
func (f Format) ParseReport(header []byte) (degree int32, err error) {
	c := cursor{rest: header}
	if f.Degree {
		degree = c.integer()
	}
	return degree, c.end()
}

// Download appends a download header. Degrees go as Rice codes of their zigzag distance from a centre.
func (f Format) Download(dst []byte, limit release.Limit, degrees []int32) []byte {
	if f.Limit {
		dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(limit.Keep)), uint64(limit.Bound))
	}
	if !f.Degrees || len(degrees) == 0 {
		return dst
	}
	centre := roughMedian(degrees)
	var sum uint64
	for _, degree := range degrees {
		sum += zigzag(int64(degree) - centre)
	}
	k := bitio.RiceParameter(float64(sum) / float64(len(degrees)))
	writer := bitio.NewWriter(append(binary.AppendVarint(dst, centre), byte(k)))
	for _, degree := range degrees {
		writer.Rice(zigzag(int64(degree)-centre), k)
	}
	return writer.Finish()
}

// ParseDownload reads a download header for the given number of rows. Degrees that are not sent are zero.
func (f Format) ParseDownload(header []byte, rows int) (limit release.Limit, degrees []int32, err error) {
	c := cursor{rest: header}
	if f.Limit {
		limit = release.Limit{Keep: c.natural(), Bound: float64(c.natural())}
	}
	degrees = make([]int32, rows)
	if !f.Degrees || rows == 0 {
		return limit, degrees, c.end()
	}
	centre, k := c.integer(), c.natural()
	if c.failed || k > bitio.MaxRice {
		return limit, nil, errHeader
	}
	reader := bitio.NewReader(c.rest)
	for row := range degrees {
		code := reader.Rice(uint(k))
		degree := int64(centre) + (int64(code>>1) ^ -int64(code&1))
		degrees[row] = int32(degree)
		if int64(degrees[row]) != degree {
			return limit, nil, errHeader
		}
	}
	if !reader.Finished() {
		return limit, nil, errHeader
	}
	return limit, degrees, nil
}

// Count appends a count header.
func Count(dst []byte, count float64) []byte {
	return binary.LittleEndian.AppendUint64(dst, math.Float64bits(count))
}

// ParseCount reads a count header.
func ParseCount(header []byte) (float64, error) {
	c := cursor{rest: header}
	count := math.Float64frombits(c.word())
	c.failed = c.failed || math.IsNaN(count) || math.IsInf(count, 0)
	return count, c.end()
}

func zigzag(v int64) uint64 { return uint64(v<<1 ^ v>>63) }

// roughMedian returns the median of up to 128 evenly spaced values.
func roughMedian(values []int32) int64 {
	sample := make([]int32, 0, 128)
	for at := 0; at < len(values); at += len(values)/cap(sample) + 1 {
		sample = append(sample, values[at])
	}
	slices.Sort(sample)
	return int64(sample[len(sample)/2])
}

// cursor reads fields and remembers whether any was malformed.
type cursor struct {
	rest   []byte
	failed bool
}

func (c *cursor) skip(used int, valid bool) {
	c.failed = c.failed || used <= 0 || !valid
	if !c.failed {
		c.rest = c.rest[used:]
	}
}

func (c *cursor) natural() int {
	value, used := binary.Uvarint(c.rest)
	c.skip(used, value <= math.MaxInt32)
	return int(value & math.MaxInt32)
}

func (c *cursor) integer() int32 {
	value, used := binary.Varint(c.rest)
	c.skip(used, value == int64(int32(value)))
	return int32(value)
}

func (c *cursor) word() uint64 {
	var word [8]byte
	c.skip(8, copy(word[:], c.rest) == 8)
	return binary.LittleEndian.Uint64(word[:])
}

func (c *cursor) end() error {
	if c.failed || len(c.rest) > 0 {
		return errHeader
	}
	return nil
}
