package bridge

import (
	"os"

	"golang.org/x/sys/unix"
)

// newPipe returns a pipe that blocks, since waking through Go's poller takes longer than most calls. It holds a large
// message whole, so that the writer need not take turns with the reader.
func newPipe() (reader, writer *os.File, err error) {
	var ends [2]int
	if err := unix.Pipe2(ends[:], unix.O_CLOEXEC); err != nil {
		return nil, nil, os.NewSyscallError("pipe2", err)
	}
	const room = 1 << 20
	_, _ = unix.FcntlInt(uintptr(ends[1]), unix.F_SETPIPE_SZ, room) // a smaller pipe is only slower
	return os.NewFile(uintptr(ends[0]), "pipe"), os.NewFile(uintptr(ends[1]), "pipe"), nil
}
