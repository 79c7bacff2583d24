// Package loop runs a stream of tasks on several threads and finishes them in
// their order. Reading, working and writing overlap, and only a few tasks are
// held at a time.
package loop

import (
	"context"
	"iter"
	"runtime"

	"golang.org/x/sync/semaphore"
)

// A Task is the work on one record.
type Task struct {
	// Terms is the size of the record's function.
	Terms int
	// Alone asks for every thread, with nothing read or written meanwhile.
	Alone bool
	// Work, if there is any, may run beside that of other tasks.
	Work func(ctx context.Context, threads int) error
	// Finish runs after Work, and after the Finish of each earlier task.
	Finish func() error
}

// Large is the size from which a task has the memory and the threads to itself.
const Large = 4 << 20

type job struct {
	Task
	done chan error
}

type state struct {
	running    context.Context     // ends when Run returns
	idle       *semaphore.Weighted // threads
	room       *semaphore.Weighted // terms
	capacity   int64               // of room
	unfinished chan job
	waiting    chan job // can take every unfinished job
	readErr    error
}

// Run works through tasks on GOMAXPROCS threads. A task gets one thread when
// another is waiting, and otherwise all that are free. The first error, in the
// order of the tasks, ends the loop without waiting for later ones.
//
// ctx is passed to Work and does not end the loop: tasks decides when to stop.
func Run(ctx context.Context, tasks iter.Seq2[Task, error]) error {
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	threads := runtime.GOMAXPROCS(0)
	depth := 8 * threads // Threads run ahead of a slow task, or they would stand idle.
	capacity := Large * int64(max(1, threads/2))
	l := &state{
		running:    running,
		idle:       semaphore.NewWeighted(int64(threads)),
		room:       semaphore.NewWeighted(capacity),
		capacity:   capacity,
		unfinished: make(chan job, depth),
		waiting:    make(chan job, depth+1),
	}
	go l.read(tasks)
	go l.dispatch(ctx)
	for j := range l.unfinished {
		if err := <-j.done; err != nil {
			return err
		}
		if err := j.Finish(); err != nil {
			return err
		}
		l.room.Release(l.weight(j))
	}
	return l.readErr
}

func (l *state) weight(j job) int64 {
	if j.Alone || j.Terms >= Large {
		return l.capacity
	}
	return int64(j.Terms)
}

func (l *state) read(tasks iter.Seq2[Task, error]) {
	defer close(l.unfinished)
	defer close(l.waiting)
	for task, err := range tasks {
		if l.readErr = err; err != nil || !l.admit(job{task, make(chan error, 1)}) {
			return
		}
	}
}

// admit queues j, and returns once there is room for another job of its size.
func (l *state) admit(j job) bool {
	weight := l.weight(j)
	if l.room.Acquire(l.running, weight) != nil {
		return false
	}
	select {
	case l.unfinished <- j:
		l.waiting <- j
	case <-l.running.Done():
		return false
	}
	if l.room.Acquire(l.running, weight) != nil {
		return false
	}
	l.room.Release(weight)
	return true
}

func (l *state) dispatch(ctx context.Context) {
	for j := range l.waiting {
		if j.Work == nil {
			j.done <- nil
			continue
		}
		if l.idle.Acquire(l.running, 1) != nil {
			return
		}
		// The other threads are lent, not reserved: a method may not use them all,
		// and the next task should not wait for that.
		threads := 1
		for len(l.waiting) == 0 && l.idle.TryAcquire(1) {
			threads++
		}
		l.idle.Release(int64(threads - 1))
		go func() {
			err := j.Work(ctx, threads)
			l.idle.Release(1)
			j.done <- err
		}()
	}
}
