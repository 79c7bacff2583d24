package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// echoWindow is how soon a second interrupt is taken for a copy of the first.
// timeout(1), for one, signals its child and then the child's whole group.
const echoWindow = 50 * time.Millisecond

// watchSignals returns a context that the first interrupt cancels. A second
// one, or a request to terminate, removes unfinished files and exits.
func watchSignals() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // nohup ignores it
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		var first time.Time
		for received := range signals {
			switch {
			case received == os.Interrupt && first.IsZero():
				first = time.Now()
				cancel()
			case received != os.Interrupt || time.Since(first) > echoWindow:
				Status("")
				removeDrafts()
				number, _ := received.(syscall.Signal)
				os.Exit(128 + int(number))
			}
		}
	}()
	return ctx
}
