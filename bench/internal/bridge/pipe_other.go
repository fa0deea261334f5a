//go:build !linux

package bridge

import "os"

func newPipe() (reader, writer *os.File, err error) { return os.Pipe() }
