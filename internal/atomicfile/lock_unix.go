//go:build unix && !aix && !solaris

package atomicfile

import (
	"errors"
	"os"
	"syscall"
)

// hold locks the file until release is called or the process ends. free is false if another holds it.
func hold(path string) (release func(), free bool) {
	file, err := os.OpenFile(path, os.O_RDWR, 0) // NFS locks only a file that is open for writing
	if err != nil {
		return func() {}, false
	}
	err = syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	return func() { _ = file.Close() }, !errors.Is(err, syscall.EWOULDBLOCK)
}
