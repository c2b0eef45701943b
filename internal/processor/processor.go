// Package processor names the processor, for reports.
package processor

import (
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// Name returns the processor's name, or its architecture if it gives none.
func Name() string {
	if name := strings.TrimSpace(cpuid.CPU.BrandName); name != "" {
		return name
	}
	return runtime.GOARCH
}
