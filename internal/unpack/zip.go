package unpack

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"

	"github.com/ulikunitz/xz/lzma"
)

var zipMagic = prefix("PK\x03\x04", "PK\x05\x06", "PK\x07\x08PK", "PK00PK\x03")

func (in *input) zip(s Stream) error {
	file, size, err := in.seekable(s)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // names are never used as paths
		return damaged("zip", err)
	}
	choice := chooser{archive: s, kind: "zip"}
	var chosen *zip.File
	for _, f := range archive.File {
		if !f.Mode().IsRegular() || f.UncompressedSize64 == 0 {
			continue
		}
		best, err := choice.consider(f.Name, func() []byte {
			content, err := in.openMember(archive, f)
			if err != nil {
				return nil // which is reported if this file is chosen
			}
			head, _ := bufio.NewReaderSize(content, headSize).Peek(headSize)
			return head
		})
		if err != nil {
			return err
		}
		if best {
			chosen = f
		}
	}
	if err := choice.settle(); err != nil {
		return err
	}
	content, err := in.openMember(archive, chosen)
	if err != nil {
		return damaged("zip", err)
	}
	return in.enter(s, "zip", choice.best, content)
}

// zipMethods are the methods of compression, by their numbers in PKWARE's APPNOTE, that have a codec of their own.
var zipMethods = map[uint16]func(*input, *bufio.Reader) (io.Reader, error){12: openBzip2, 93: openZstd, 95: openXZ}

const zipLZMA = 14

func (in *input) openMember(archive *zip.Reader, f *zip.File) (io.Reader, error) {
	open := zipMethods[f.Method]
	switch {
	case f.Flags&1 != 0:
		return nil, refuse("the zip archive is encrypted; unpack %q with its password and name that file", f.Name)
	case f.Method == zip.Store || f.Method == zip.Deflate:
		return f.Open()
	case f.Method == zipLZMA:
		open = func(in *input, r *bufio.Reader) (io.Reader, error) { return in.openLZMA(r, f) }
	case open == nil:
		return nil, refuse("the zip archive uses compression method %d, which grouprr does not undo; unpack %q with unzip or 7z and name that file", f.Method, f.Name)
	}
	var failure error
	archive.RegisterDecompressor(f.Method, func(r io.Reader) io.ReadCloser {
		content, err := open(in, bufio.NewReader(r))
		failure = err
		return io.NopCloser(content)
	})
	content, err := f.Open()
	return content, cmp.Or(err, failure)
}

// openLZMA turns zip's header for LZMA, a version and the properties, into that of an .lzma file.
func (in *input) openLZMA(r io.Reader, f *zip.File) (io.Reader, error) {
	var header [9]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return nil, err
	}
	window := max(lzma.MinDictCap, min(uint64(binary.LittleEndian.Uint32(header[5:])), f.UncompressedSize64))
	if err := in.reserveWindow("LZMA", int64(window)); err != nil {
		return nil, err
	}
	size := f.UncompressedSize64
	if marksItsEnd := f.Flags&2 != 0; marksItsEnd {
		size = 1<<64 - 1
	}
	classic := binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32([]byte{header[4]}, uint32(window)), size)
	return lzma.ReaderConfig{DictCap: int(window)}.NewReader(bufio.NewReader(io.MultiReader(bytes.NewReader(classic), r)))
}

// seekable gives random access to the archive, because its index is at its end. A stream is held in memory.
func (in *input) seekable(s Stream) (io.ReaderAt, int64, error) {
	if in.file != nil && len(s.Layers) == 0 {
		info, err := in.file.Stat()
		if err != nil {
			return nil, 0, err
		}
		in.taken = info.Size()
		return metered{in}, info.Size(), nil
	}
	var held pages
	for size := int64(0); ; size += pageSize {
		const batch = 16 * pageSize
		if size%batch == pageSize {
			if err := in.reserve("holding more of a zip archive that is not a file", batch, "allow more memory, or save the archive and name it"); err != nil {
				return nil, 0, err
			}
		}
		page := bytes.NewBuffer(make([]byte, 0, min(size, pageSize)+bytes.MinRead))
		n, err := io.CopyN(page, s.Reader, pageSize)
		if held = append(held, page.Bytes()); errors.Is(err, io.EOF) {
			return held, size + n, nil
		} else if err = cmp.Or(err, in.ctx.Err()); err != nil {
			return nil, 0, err
		}
	}
}

const pageSize = 1 << 20

// pages is bytes in pieces of pageSize, so that growing copies nothing.
type pages [][]byte

func (p pages) ReadAt(into []byte, offset int64) (n int, err error) {
	for n < len(into) {
		page, at := offset/pageSize, int(offset%pageSize)
		if offset < 0 || page >= int64(len(p)) || at >= len(p[page]) {
			return n, io.EOF
		}
		copied := copy(into[n:], p[page][at:])
		n, offset = n+copied, offset+int64(copied)
	}
	return n, nil
}
