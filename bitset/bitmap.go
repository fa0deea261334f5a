package bitset

import "math/bits"

// The bitmap payload is the rows laid end to end, eight bits to a byte, least significant first.

func bitmapSize(bits uint64) int { return int((bits + 7) / 8) }

func encodeBitmap(dst []byte, rows *Rows) ([]byte, error) {
	start := len(dst)
	dst = append(dst, make([]byte, bitmapSize(rows.bits))...)
	bitmap := dst[start:]
	for position := range rows.joined {
		bitmap[position/8] |= 1 << (position % 8)
	}
	return dst, nil
}

func decodeBitmap(payload []byte, into *splitter) error {
	if len(payload) != bitmapSize(into.bits) {
		return errPayload
	}
	for at, b := range payload {
		for ; b != 0; b &= b - 1 {
			if err := into.add(uint64(at)*8 + uint64(bits.TrailingZeros8(b))); err != nil {
				return err
			}
		}
	}
	return nil
}
