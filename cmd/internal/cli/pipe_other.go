//go:build !linux

package cli

import (
	"errors"
	"os"
	"runtime"
	"syscall"
)

// WidenInput does nothing: only Linux can resize a pipe.
func WidenInput(*os.File) {}

func widenOutput(*os.File) (narrow func()) { return func() {} }

func markOutput(*os.File) {}

// FedByStage cannot tell here.
func FedByStage(*os.File) bool { return false }

// onClosedPipe does nothing: here a closed pipe shows at the next write.
func onClosedPipe(*os.File, func()) {}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // Windows' names for it
	return errors.Is(err, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

func warmHeap() {}

// MarkInput does nothing here.
func MarkInput(*os.File) {}

func feedsStage(*os.File) bool { return false }
