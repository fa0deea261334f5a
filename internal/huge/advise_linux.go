package huge

import "golang.org/x/sys/unix"

// advise is only a hint, so its failure changes nothing.
func advise(pages []byte) { _ = unix.Madvise(pages, unix.MADV_HUGEPAGE) }
