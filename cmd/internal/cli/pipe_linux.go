package cli

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// WidenPipe enlarges the buffer of f if it is a pipe, so that stages take turns
// less often.
func WidenPipe(f *os.File) {
	const size = 1 << 20 // the most that Linux grants by default
	if raw, err := f.SyscallConn(); err == nil {
		// A refusal only costs speed.
		_ = raw.Control(func(fd uintptr) { _, _ = unix.FcntlInt(fd, unix.F_SETPIPE_SZ, size) })
	}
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
