package unpack

import (
	"archive/tar"
	"bufio"
	"cmp"
	"errors"
	"io"
	"strconv"
	"strings"
)

const tarBlock = 512

// isTar looks for the magic word or, as the oldest tars have none, for a header with the right checksum.
func isTar(head []byte) bool {
	const magicAt, sumAt, sumEnd = 257, 148, 156
	if len(head) > magicAt && head[magicAt-1] == 0 && prefix("ustar")(head[magicAt:]) {
		return true
	}
	if len(head) < tarBlock || head[tarBlock-1] != 0 {
		return false
	}
	want, err := strconv.ParseInt(strings.Trim(string(head[sumAt:sumEnd]), " \x00"), 8, 64)
	for at, b := range head {
		if at >= sumAt && at < sumEnd {
			b = ' '
		}
		want -= int64(b)
	}
	return err == nil && want == 0
}

// tar reads each file that is the best so far, since there is no going back to it.
func (in *input) tar(s Stream) error {
	archive, choice := tar.NewReader(s.Reader), chooser{archive: s, kind: "tar"}
	content := bufio.NewReaderSize(nil, headSize)
	var outcome error
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) { // names are never used as paths
			return damaged("tar", err)
		}
		if !header.FileInfo().Mode().IsRegular() || header.Size == 0 && !choice.isBest(memberPath(header.Name)) {
			continue
		}
		content.Reset(archive)
		best, err := choice.consider(header.Name, func() []byte {
			head, _ := content.Peek(headSize) // Next returns the error again
			return head
		})
		if err = cmp.Or(err, in.ctx.Err()); err != nil {
			return err
		}
		if best {
			outcome = in.enter(s, "tar", choice.best, content)
		}
	}
	_, err := io.Copy(io.Discard, s.Reader) // the compression's checksum comes last
	return cmp.Or(err, choice.settle(), outcome)
}
