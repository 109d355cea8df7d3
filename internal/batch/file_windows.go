package batch

import (
	"io/fs"
	"os"
	"syscall"
)

func identify(path string, _ fs.FileInfo) (fileID, bool) {
	file, err := os.Open(path)
	if err != nil {
		return fileID{}, false
	}
	defer file.Close()
	var info syscall.ByHandleFileInformation
	err = syscall.GetFileInformationByHandle(syscall.Handle(file.Fd()), &info)
	return fileID{uint64(info.VolumeSerialNumber), uint64(info.FileIndexHigh)<<32 | uint64(info.FileIndexLow)}, err == nil
}

// writable leaves it to the rename, which Windows refuses for a read-only file.
func writable(string) bool { return true }

func copyOwner(*os.File, fs.FileInfo) {}
