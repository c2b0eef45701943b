package disk

import (
	"io/fs"
	"os"
	"syscall"
)

// fileNumber returns what os.SameFile compares. A FileInfo keeps that to itself, so the file is
// opened again. With no access asked for, that works even if it is locked or may not be read.
func fileNumber(path string, _ fs.FileInfo) (volume, number uint64, ok bool) {
	handle, err := openWithoutAccess(path)
	if err == nil {
		defer func() { _ = syscall.CloseHandle(handle) }() // only asked
		return handleNumber(handle)
	}
	// The path may be too long for the system, which package os knows how to mend.
	f, err := os.Open(path)
	if err != nil {
		return 0, 0, false
	}
	defer func() { _ = f.Close() }() // only asked
	return handleNumber(syscall.Handle(f.Fd()))
}

func openWithoutAccess(path string) (syscall.Handle, error) {
	name, err := syscall.UTF16PtrFromString(path)
	if err != nil {
		return syscall.InvalidHandle, err
	}
	const directoriesToo = syscall.FILE_FLAG_BACKUP_SEMANTICS
	return syscall.CreateFile(name, 0, 0, nil, syscall.OPEN_EXISTING, directoriesToo, 0)
}

func handleNumber(handle syscall.Handle) (volume, number uint64, ok bool) {
	var file syscall.ByHandleFileInformation
	if err := syscall.GetFileInformationByHandle(handle, &file); err != nil {
		return 0, 0, false
	}
	number = uint64(file.FileIndexHigh)<<32 | uint64(file.FileIndexLow)
	return uint64(file.VolumeSerialNumber), number, true
}
