//go:build !unix || aix || solaris

package atomicfile

// hold takes no lock. Windows itself refuses to remove a file that is being written.
func hold(string) (release func(), free bool) { return func() {}, true }
