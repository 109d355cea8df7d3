package batch

import (
	"io/fs"
	"os"
	"strconv"
	"sync"

	"golang.org/x/sys/unix"
)

const ownFiles = "/proc/self/fd/"

// canLink reports whether linkUnnamed can work: a chroot may have no /proc.
var canLink = sync.OnceValue(func() bool { return unix.Access(ownFiles, unix.X_OK) == nil })

// openUnnamed creates a file with no name in a folder. It returns nil where that fails, as on NFS.
func openUnnamed(folder string, perm fs.FileMode) *os.File {
	if !canLink() {
		return nil
	}
	fd, err := unix.Open(folder, unix.O_TMPFILE|unix.O_WRONLY|unix.O_CLOEXEC, uint32(perm))
	if err != nil {
		return nil
	}
	return os.NewFile(uintptr(fd), folder)
}

// linkUnnamed gives a name to a file from openUnnamed.
func linkUnnamed(file *os.File, name string) error {
	return unix.Linkat(unix.AT_FDCWD, ownFiles+strconv.Itoa(int(file.Fd())), unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW)
}
