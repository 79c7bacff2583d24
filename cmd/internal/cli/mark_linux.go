package cli

import (
	"os"

	"golang.org/x/sys/unix"
)

// A stage marks the pipes that it writes and reads with advisory locks, which the other end can see before any data has
// come, and which end with the process. Each locks the byte of its own process number, in a range that nothing else uses.
const (
	writersStart = 'q'<<56 | 'p'<<48 | 'b'<<40 | 'f'<<32
	marksLength  = 1 << 32
	readersStart = writersStart + marksLength
)

func markOutput(f *os.File) { mark(f, unix.F_WRLCK, writersStart) }

// MarkInput tells the writer of f, if that is a pipe, that a stage reads it.
func MarkInput(f *os.File) { mark(f, unix.F_RDLCK, readersStart) }

// FedByStage reports whether f is a pipe that another qpbf command is writing.
func FedByStage(f *os.File) bool { return marked(f, writersStart) }

func feedsStage(f *os.File) bool { return marked(f, readersStart) }

func mark(f *os.File, kind int16, start int64) {
	if !isPipe(f) {
		return
	}
	lock := unix.Flock_t{Type: kind, Start: start + int64(os.Getpid()), Len: 1}
	// Without the mark, the reader is only less patient after an interrupt, and the writer compresses.
	_ = control(f, func(fd uintptr) error { return unix.FcntlFlock(fd, unix.F_SETLK, &lock) })
}

func marked(f *os.File, start int64) bool {
	marks := unix.Flock_t{Type: unix.F_WRLCK, Start: start, Len: marksLength}
	err := control(f, func(fd uintptr) error { return unix.FcntlFlock(fd, unix.F_GETLK, &marks) })
	return err == nil && marks.Type != unix.F_UNLCK
}
