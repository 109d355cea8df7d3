//go:build unix

package batch

import (
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

func identify(_ string, info fs.FileInfo) (fileID, bool) {
	stat := info.Sys().(*syscall.Stat_t)
	return fileID{uint64(stat.Dev), uint64(stat.Ino)}, true
}

func writable(path string) bool { return unix.Access(path, unix.W_OK) != unix.EACCES }

// copyOwner gives file the owner and group of old, or as much of that as this user may.
func copyOwner(file *os.File, old fs.FileInfo) {
	stat := old.Sys().(*syscall.Stat_t)
	if file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(-1, int(stat.Gid))
	}
}
