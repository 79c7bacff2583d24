package cli

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// Wider pipes let stages take turns less often. Writers ask for more than
// readers do, so that the size also tells a reader who is at the other end.
const (
	writerPipeSize = 1 << 20 // the most that Linux grants by default
	readerPipeSize = writerPipeSize / 2
)

// WidenInput enlarges the buffer of f if it is a pipe.
func WidenInput(f *os.File) {
	if pipeSize(f, unix.F_GETPIPE_SZ, 0) < readerPipeSize {
		pipeSize(f, unix.F_SETPIPE_SZ, readerPipeSize)
	}
}

func widenOutput(f *os.File) { pipeSize(f, unix.F_SETPIPE_SZ, writerPipeSize) }

// FedByStage reports whether f seems to be a pipe from another qpbf command.
func FedByStage(f *os.File) bool { return pipeSize(f, unix.F_GETPIPE_SZ, 0) == writerPipeSize }

// pipeSize gets or sets the size. It returns less than 1 when it cannot, as for a file.
func pipeSize(f *os.File, command, size int) (result int) {
	if raw, err := f.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { result, _ = unix.FcntlInt(fd, command, size) })
	}
	return result
}

// OnClosedPipe calls abandon if stdout is a pipe and its reader goes away.
func OnClosedPipe(abandon func()) {
	if info, err := os.Stdout.Stat(); err != nil || info.Mode()&os.ModeNamedPipe == 0 {
		return
	}
	go func() {
		// A pipe's writer hears POLLERR, unasked, when the last reader has gone.
		// The timeout lets go of the pipe once stdout is closed.
		watched := []unix.PollFd{{Fd: int32(unix.Stdout)}}
		for watched[0].Revents == 0 {
			if _, err := unix.Poll(watched, 100); err != nil && !errors.Is(err, unix.EINTR) {
				return
			}
		}
		if watched[0].Revents&unix.POLLERR != 0 {
			abandon()
		}
	}()
}

func isClosedPipe(err error) bool { return errors.Is(err, unix.EPIPE) }
