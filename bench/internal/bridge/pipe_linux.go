package bridge

import (
	"os"

	"golang.org/x/sys/unix"
)

// newPipe returns a pair of local sockets, which carry large messages faster than a pipe does. They block, since
// waking through Go's poller takes longer than most calls.
func newPipe() (reader, writer *os.File, err error) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, nil, os.NewSyscallError("socketpair", err)
	}
	const room = 1 << 20
	_ = unix.SetsockoptInt(ends[1], unix.SOL_SOCKET, unix.SO_SNDBUF, room) // less room is only slower
	return os.NewFile(uintptr(ends[0]), "pipe"), os.NewFile(uintptr(ends[1]), "pipe"), nil
}
