package unpack

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz/lzma"
)

// frames passes zstd or xz data on to its decoder, and follows the framing on the way. Any frame or block may
// declare a window of gigabytes, which the decoder allocates on sight, so each header is held back until its
// window is known to fit in memory. Checking the data is left to the decoder.
type frames struct {
	*input
	source *bufio.Reader
	left   int64                 // of the piece that is passing
	next   func() (int64, error) // looks at the piece after it, returns its size, and sets next again
	passed int64                 // bytes of the present xz stream
	check  int64                 // the size of the checksum after a zstd frame or an xz block
	window int64                 // the largest that was allowed
}

func (f *frames) Read(p []byte) (n int, err error) {
	for f.left == 0 {
		if f.left, err = f.next(); err != nil {
			return 0, err
		}
	}
	n, err = f.source.Read(p[:min(int64(len(p)), f.left)])
	f.left, f.passed = f.left-int64(n), f.passed+int64(n)
	return n, unexpected(err)
}

func (f *frames) peek(size int) ([]byte, error) {
	head, err := f.source.Peek(size)
	return head, unexpected(err)
}

func (f *frames) allow(codec string, window int64) error {
	if window <= f.window {
		return nil
	}
	f.window = window
	return f.reserveWindow(codec, window)
}

func (in *input) reserveWindow(codec string, window int64) error {
	return in.reserve("the window of the "+codec+" data", window, "allow more memory, or unpack the file first")
}

// zstdFrame and zstdBlock follow RFC 8878, section 3.1.
func (f *frames) zstdFrame() (int64, error) {
	if err := skipZeros(f.source); err != nil {
		return 0, err
	}
	head, _ := f.source.Peek(zstd.HeaderMaxSize + 4) // Decode tells if that is too little
	var header zstd.Header
	switch err := header.Decode(head); {
	case err != nil:
		return 0, err
	case header.Skippable:
		_, err := io.CopyN(io.Discard, f.source, int64(header.HeaderSize)+int64(header.SkippableSize))
		return 0, unexpected(err)
	case header.DictionaryID != 0:
		return 0, refuse("the zstd data was packed with a dictionary; unpack it first, with zstd -d -D")
	case header.SingleSegment:
		header.WindowSize = header.FrameContentSize
	}
	if f.next, f.check = f.zstdBlock, 0; header.HasCheckSum {
		f.check = 4
	}
	return int64(header.HeaderSize), f.allow("zstd", int64(min(header.WindowSize, 1<<62)))
}

func (f *frames) zstdBlock() (int64, error) {
	head, err := f.peek(3)
	if err != nil {
		return 0, err
	}
	size := int64(head[0])>>3 | int64(head[1])<<5 | int64(head[2])<<13
	if repeated := head[0]>>1&3 == 1; repeated {
		size = 1
	}
	if last := head[0]&1 == 1; last {
		size, f.next = size+f.check, f.zstdFrame
	}
	return 3 + size, nil
}

// xzStream and the three below follow "The .xz File Format" and LZMA2's chunks.
func (f *frames) xzStream() (int64, error) {
	if err := skipZeros(f.source); err != nil {
		return 0, err
	}
	head, err := f.peek(12)
	if err != nil {
		return 0, err
	}
	f.next, f.passed, f.check = f.xzBlock, 0, 0
	if kind := head[7] & 15; kind > 0 {
		f.check = 4 << ((kind - 1) / 3)
	}
	return 12, nil
}

func (f *frames) xzBlock() (int64, error) {
	head, err := f.peek(1)
	if err != nil {
		return 0, err
	}
	if head[0] == 0 {
		return f.xzIndex(-1)
	}
	if head, err = f.peek(4 * (int(head[0]) + 1)); err != nil {
		return 0, err
	}
	if head[1]&3 != 0 {
		return 0, refuse("the xz data has a filter beside LZMA2, which grouprr does not undo; unpack it first, with xz -d")
	}
	filter := head[2:]
	for _, hasSize := range []byte{0x40, 0x80} {
		if _, n := binary.Uvarint(filter); head[1]&hasSize != 0 && n > 0 {
			filter = filter[n:]
		}
	}
	if len(filter) < 3 {
		return 0, errors.New("a block has no filter")
	}
	window, err := lzma.DecodeDictCap(filter[2])
	if err != nil {
		return 0, err
	}
	if f.next = f.xzChunk; window > 64<<20 { // beyond xz -9; the decoder allocates anew for each block
		f.window = 0
	}
	return int64(len(head)), f.allow("xz", window)
}

func (f *frames) xzChunk() (int64, error) {
	head, err := f.peek(5)
	switch {
	case err != nil:
		return 0, err
	case head[0] == 0: // the end, then padding to a multiple of four
		f.next = f.xzBlock
		return 1 + -(f.passed+1)&3 + f.check, nil
	case head[0] < 0x80: // stored
		return 3 + int64(binary.BigEndian.Uint16(head[1:])) + 1, nil
	case head[0] < 0xc0:
		return 5 + int64(binary.BigEndian.Uint16(head[3:])) + 1, nil
	default: // with a byte of properties
		return 6 + int64(binary.BigEndian.Uint16(head[3:])) + 1, nil
	}
}

// xzIndex passes one of the numbers that are left of the index, or its start if that count is not yet known.
func (f *frames) xzIndex(numbers int64) (int64, error) {
	if numbers == 0 { // padding, a checksum and the footer
		f.next = f.xzStream
		return -f.passed&3 + 4 + 12, nil
	}
	head, err := f.peek(1 + binary.MaxVarintLen64)
	if err != nil {
		return 0, err
	}
	_, size := binary.Uvarint(head)
	if numbers--; numbers < 0 {
		blocks, n := binary.Uvarint(head[1:])
		numbers, size = 2*int64(min(blocks, 1<<60)), 1+n
	}
	if size <= 0 {
		return 0, errors.New("a number in the index is too long")
	}
	f.next = func() (int64, error) { return f.xzIndex(numbers) }
	return int64(size), nil
}
