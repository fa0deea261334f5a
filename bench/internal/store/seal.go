package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
)

// Whatever is stored is an object of JSON whose last field is a checksum of the bytes before that field. A CRC finds
// any change to four bytes in a row, and is quick enough to check every line whenever a folder is opened.

const sealKey = `,"crc32":"`

var (
	errNewer    = errors.New("written by a newer grouprr")
	errChecksum = errors.New("its checksum does not match")
)

// seal returns a struct as one line of JSON with its checksum.
func seal[T any](value T) ([]byte, error) {
	text, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	body := bytes.TrimSuffix(text, []byte("}"))
	return fmt.Appendf(body, "%s%08x\"}\n", sealKey, crc32.ChecksumIEEE(body)), nil
}

// intact reports whether a line, without its ending, has the checksum of its content.
func intact(text []byte) bool {
	at := bytes.LastIndex(text, []byte(sealKey))
	if at < 0 {
		return false
	}
	return string(text[at+len(sealKey):]) == fmt.Sprintf("%08x\"}", crc32.ChecksumIEEE(text[:at]))
}

func checkVersion(version, newest int) error {
	switch {
	case version > newest:
		return fmt.Errorf("%w: its format is version %d, and this one reads up to %d", errNewer, version, newest)
	case version < 1:
		return errors.New("it has no format version")
	}
	return nil
}

// decodeFile looks at the version first, so that a later format is never half understood. A file of a version before
// sealedFrom need not have a checksum. The checksum ignores white space, which an editor or Git may change.
func decodeFile[T any](text []byte, newest, sealedFrom int, into *T) error {
	var head struct {
		Schema int
		CRC32  *string
	}
	if err := json.Unmarshal(text, &head); err != nil {
		return err
	}
	if err := checkVersion(head.Schema, newest); err != nil {
		return err
	}
	if head.CRC32 == nil && head.Schema < sealedFrom {
		return decodeStrictly(text, into)
	}
	var compact bytes.Buffer
	if json.Compact(&compact, text) != nil || !intact(compact.Bytes()) {
		return errChecksum
	}
	return json.Unmarshal(text, into)
}

// decodeStrictly is for what has no checksum. Every field that was ever written is still known, so any other is a
// damaged one, whose value would be taken for zero.
func decodeStrictly[T any](text []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return err
	}
	if len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		return errors.New("it goes on after its end")
	}
	return nil
}
