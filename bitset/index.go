package bitset

import (
	"math/bits"

	"github.com/grouprr/grouprr/internal/bitio"
)

// The index payload has, for each row, the number of its ones in the Elias gamma code, and then the
// position of each in ⌈log2 length⌉ bits.

func indexWidth(length int) uint { return uint(bits.Len(uint(max(length, 1) - 1))) }

func encodeIndex(dst []byte, rows *Rows) ([]byte, error) {
	writer := bitio.NewWriter(dst)
	for row, length := range rows.lengths {
		width := indexWidth(length)
		writer.Gamma(uint64(len(rows.Ones(row))))
		for _, position := range rows.Ones(row) {
			writer.Bits(uint64(position), width)
		}
	}
	return writer.Finish(), nil
}

func decodeIndex(payload []byte, into *splitter) error {
	reader := bitio.NewReader(payload)
	var start uint64
	for _, length := range into.lengths {
		for range reader.Gamma() {
			position := reader.Bits(indexWidth(length))
			if reader.Failed() {
				return errPayload
			}
			if position >= uint64(length) {
				return errPosition
			}
			if err := into.add(start + position); err != nil {
				return err
			}
		}
		start += uint64(length)
	}
	if !reader.Finished() {
		return errPayload
	}
	return nil
}
