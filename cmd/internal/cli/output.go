package cli

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
)

// drafts has the paths of the files that are still being written.
var drafts sync.Map

func removeDrafts() {
	for path := range drafts.Range {
		_ = os.Remove(path.(string)) // The process is ending; a leftover draft is harmless.
	}
}

// IsStandard reports whether path stands for stdin or stdout.
func IsStandard(path string) bool { return path == "" || path == "-" }

// ErrClosedPipe says that nobody is left to read the output.
var ErrClosedPipe = fmt.Errorf("the output has no reader: %w", syscall.EPIPE)

// Content is the kind of data in an output.
type Content int

// A terminal is refused all but text.
const (
	Text   Content = iota
	Binary         // a picture, say
	Stream         // what the next stage reads
)

// A Filler writes a command's output. If that goes into a pipe and the reader
// leaves, ctx ends with the cause [ErrClosedPipe].
type Filler func(ctx context.Context, out io.Writer) error

// WriteFile calls fill with the file at path, or with stdout if [IsStandard],
// and then closes it. Writes are not buffered.
//
// A regular file appears whole or not at all. After an interrupt, which cancels
// ctx, an older file is kept, and the new one goes beside it as path.partial.
func WriteFile(ctx context.Context, path string, content Content, fill Filler) error {
	if IsStandard(path) {
		return writeDirectly(ctx, os.Stdout, content, fill)
	}
	old, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return writeWhole(ctx, path, nil, fill)
	} else if err != nil {
		return err
	}
	info, err := old.Stat()
	if err == nil && !info.Mode().IsRegular() {
		return writeDirectly(ctx, old, content, fill)
	}
	if err := errors.Join(err, old.Close()); err != nil {
		return err
	}
	if stdout, err := os.Stdout.Stat(); err == nil && os.SameFile(info, stdout) {
		return writeDirectly(ctx, os.Stdout, content, fill)
	}
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return err
	}
	return writeWhole(ctx, path, info, fill)
}

func writeDirectly(ctx context.Context, file *os.File, content Content, fill Filler) error {
	switch {
	case content == Stream && IsTerminal(file):
		return Usagef("the output is binary, and not for a terminal: pipe it on, as in '| qpbf-eval', or save it with -o FILE")
	case content == Binary && IsTerminal(file):
		return Usagef("the output is not for a terminal: save it with -o FILE")
	}
	markOutput(file)
	narrow := func() {}
	if content == Stream { // The rest is made too slowly to gain, and may share its pipe with other writers.
		narrow = widenOutput(file)
	}
	ctx, abandon := context.WithCancelCause(ctx)
	defer abandon(nil)
	onClosedPipe(file, func() { abandon(ErrClosedPipe) })
	if err := fill(ctx, direct{file}); err != nil {
		return err
	}
	narrow()
	return file.Close()
}

// A direct file tells a writer of the stream when it need not compress.
type direct struct{ *os.File }

func (d direct) FeedsStage() bool { return feedsStage(d.File) }

// writeWhole writes a draft beside path and renames it. old describes the file
// that it replaces, if any.
func writeWhole(ctx context.Context, path string, old fs.FileInfo, fill Filler) error {
	signal.Ignore(syscall.SIGPIPE) // Losing the reader of the messages must not cost the file.
	name := filepath.Join(filepath.Dir(path), ".qpbf-"+rand.Text())
	drafts.Store(name, nil)
	defer func() {
		_ = os.Remove(name) // It is gone already unless something else failed.
		drafts.Delete(name)
	}()
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cannotWrite(path, err)
	}
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // Some file systems have no permissions.
	}
	if err := fill(ctx, draft{file, path}); err != nil {
		_ = file.Close()
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return cannotWrite(path, err)
	}
	if old != nil && ctx.Err() != nil {
		Warn(fmt.Sprintf("interrupted, so %s is kept and the results so far are in %[1]s.partial", path))
		path += ".partial"
	}
	return cannotWrite(path, os.Rename(name, path))
}

// A draft reports errors under the name that its file is going to have.
type draft struct {
	file *os.File
	path string
}

func (d draft) Write(data []byte) (int, error) {
	n, err := d.file.Write(data)
	return n, cannotWrite(d.path, err)
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}
