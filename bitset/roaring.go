package bitset

import (
	"bytes"
	"fmt"

	"github.com/RoaringBitmap/roaring/v2"
)

// The roaring payload has the rows laid end to end, as one bitmap in the portable format for each 2³² bits.

func roaringSpans(bits uint64) int { return int((bits-1)>>32) + 1 }

func encodeRoaring(dst []byte, rows *Rows) ([]byte, error) {
	spans := make([][]uint32, roaringSpans(rows.bits))
	for position := range rows.joined {
		spans[position>>32] = append(spans[position>>32], uint32(position))
	}
	buffer := bytes.NewBuffer(dst)
	for _, span := range spans {
		bitmap := roaring.BitmapOf(span...)
		bitmap.RunOptimize()
		if _, err := bitmap.WriteTo(buffer); err != nil {
			return nil, err
		}
	}
	return buffer.Bytes(), nil
}

func decodeRoaring(payload []byte, into *splitter) (err error) {
	defer func() { // the library trusts parts of its input
		if cause := recover(); cause != nil {
			err = fmt.Errorf("malformed bitmap: %v", cause)
		}
	}()
	for span := range uint64(roaringSpans(into.bits)) {
		bitmap := roaring.New()
		used, err := bitmap.FromBuffer(payload)
		if err != nil {
			return err
		}
		// add refuses what is out of order or range, which is all that Validate would look for here.
		for position := range roaring.Values(bitmap) {
			if err := into.add(span<<32 | uint64(position)); err != nil {
				return err
			}
		}
		payload = payload[used:]
	}
	if len(payload) > 0 {
		return errPayload
	}
	return nil
}
