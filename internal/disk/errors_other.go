//go:build !linux

package disk

import (
	"runtime"
	"syscall"
)

var mediumErrors = map[string][]syscall.Errno{
	// CRC, SECTOR_NOT_FOUND, READ_FAULT, DATA_CHECKSUM, DEVICE_HARDWARE, IO_DEVICE, FILE_CORRUPT
	"windows": {23, 27, 30, 323, 483, 1117, 1392},
	// EINTEGRITY
	"freebsd": {97},
}[runtime.GOOS]

var deviceErrors = map[string][]syscall.Errno{
	"windows": {21, 55, 64, 1167}, // NOT_READY, DEV_NOT_EXIST, NETNAME_DELETED, DEVICE_NOT_CONNECTED
}[runtime.GOOS]
