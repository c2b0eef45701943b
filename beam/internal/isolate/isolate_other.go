//go:build !linux

// Package isolate moves a program to a network that has only loopback, on Linux.
package isolate

import "errors"

// Enter fails on this system.
func Enter() error { return errors.New("this system has no network namespaces") }
