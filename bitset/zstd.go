package bitset

import (
	"sync"

	"github.com/klauspost/compress/zstd"
)

// The zstd payload is the bitmap payload as one Zstandard frame, without a checksum of its own. Random
// bits repeat nothing, so the gain comes from the entropy coder, which is therefore always on.
var zstdEncoder = sync.OnceValues(func() (*zstd.Encoder, error) {
	return zstd.NewWriter(nil, zstd.WithEncoderCRC(false), zstd.WithAllLitEntropyCompression(true))
})

// The decoder fills no more than the capacity that it is given, whatever a frame claims.
var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true))
})

func encodeZstd(dst []byte, rows *Rows) ([]byte, error) {
	encoder, err := zstdEncoder()
	if err != nil {
		return nil, err
	}
	bitmap, err := encodeBitmap(nil, rows)
	return encoder.EncodeAll(bitmap, dst), err
}

func decodeZstd(payload []byte, into *splitter) error {
	decoder, err := zstdDecoder()
	if err != nil {
		return err
	}
	bitmap, err := decoder.DecodeAll(payload, make([]byte, 0, bitmapSize(into.bits)))
	if err != nil {
		return err
	}
	return decodeBitmap(bitmap, into)
}
