// Package parallel shares the pieces of one pass among threads.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls do for each piece from 0 to pieces-1, on at most so many threads, which it numbers from 0. It begins no piece once
// stopped has reported true, and reports whether it did them all. Results repeat if no piece depends on another, or on its thread.
func For(threads, pieces int, stopped func() bool, do func(thread, piece int)) (finished bool) {
	var next atomic.Int64
	var cut atomic.Bool
	serve := func(thread int) {
		for piece := int(next.Add(1) - 1); piece < pieces; piece = int(next.Add(1) - 1) {
			if stopped() {
				cut.Store(true)
				return
			}
			do(thread, piece)
		}
	}
	var workers sync.WaitGroup
	for thread := 1; thread < min(threads, pieces); thread++ {
		workers.Go(func() { serve(thread) })
	}
	serve(0)
	workers.Wait()
	return !cut.Load()
}

// Ranges is [For] on the items from 0 to count, of which a piece has so many.
func Ranges(threads, count, length int, stopped func() bool, do func(thread, from, to int)) (finished bool) {
	return For(threads, (count+length-1)/length, stopped, func(thread, k int) { do(thread, k*length, min(count, (k+1)*length)) })
}
