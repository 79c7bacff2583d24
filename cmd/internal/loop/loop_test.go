package loop

import (
	"context"
	"errors"
	"iter"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

// inBubble runs test on four threads and a simulated clock.
func inBubble(t *testing.T, test func(*testing.T)) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	synctest.Test(t, test)
}

// A trial records what happens to tasks that each take their own time.
type trial struct {
	seconds  []int
	template Task
	pause    time.Duration // before each task but the first
	failing  int           // from 1

	threads  []int
	finished []int
	times    []time.Duration
}

var errTask = errors.New("the task failed")

func (tr *trial) tasks() iter.Seq2[Task, error] {
	began := time.Now()
	tr.threads = make([]int, len(tr.seconds))
	return func(yield func(Task, error) bool) {
		for i, seconds := range tr.seconds {
			task := tr.template
			task.Work = func(ctx context.Context, threads int) error {
				tr.threads[i] = threads
				select {
				case <-time.After(time.Duration(seconds) * time.Second):
				case <-ctx.Done():
				}
				if i+1 == tr.failing {
					return errTask
				}
				return nil
			}
			task.Finish = func() error {
				tr.finished, tr.times = append(tr.finished, i), append(tr.times, time.Since(began))
				return nil
			}
			if !yield(task, nil) {
				return
			}
			if tr.pause > 0 {
				time.Sleep(tr.pause)
			}
		}
	}
}

func (tr *trial) run(t *testing.T) {
	if err := Run(t.Context(), tr.tasks()); err != nil {
		t.Fatal(err)
	}
	if len(tr.finished) != len(tr.seconds) || !slices.IsSorted(tr.finished) {
		t.Fatalf("the tasks finished as %v", tr.finished)
	}
}

func TestSmallTasksShareTheThreads(t *testing.T) {
	inBubble(t, func(t *testing.T) {
		tr := trial{seconds: slices.Repeat([]int{5, 1, 1, 1}, 50)}
		tr.run(t)
		if took := tr.times[len(tr.times)-1]; took > 115*time.Second {
			t.Errorf("400 s of work took %v on four threads", took)
		}
	})
}

func TestLoneTaskWaitsForNoOther(t *testing.T) {
	inBubble(t, func(t *testing.T) {
		tr := trial{seconds: []int{1, 1}, pause: time.Hour}
		tr.run(t)
		if !slices.Equal(tr.threads, []int{4, 4}) || tr.times[0] != time.Second {
			t.Errorf("threads %v, times %v", tr.threads, tr.times)
		}
	})
}

func TestLargeAndTimedTasksGetEveryThread(t *testing.T) {
	for _, template := range []Task{{Alone: true}, {Terms: Large}} {
		inBubble(t, func(t *testing.T) {
			tr := trial{seconds: []int{1, 1, 1}, template: template}
			tr.run(t)
			if !slices.Equal(tr.threads, []int{4, 4, 4}) || tr.times[2] != 3*time.Second {
				t.Errorf("threads %v, times %v", tr.threads, tr.times)
			}
		})
	}
}

func TestFailureComesInItsTurn(t *testing.T) {
	inBubble(t, func(t *testing.T) {
		tr := trial{seconds: []int{1, 9, 1, 1, 1000}, failing: 3}
		began := time.Now()
		err := Run(t.Context(), tr.tasks())
		if !errors.Is(err, errTask) || !slices.Equal(tr.finished, []int{0, 1}) || time.Since(began) > time.Minute {
			t.Errorf("got %v after the tasks %v and %v", err, tr.finished, time.Since(began))
		}
	})
}

func TestReadingStaysClose(t *testing.T) {
	for terms, most := range map[int]int{1: 34, Large / 2: 4, Large: 1} {
		inBubble(t, func(t *testing.T) {
			read := 0
			stalled := Task{Terms: terms, Finish: func() error {
				synctest.Wait()
				return errTask
			}}
			err := Run(t.Context(), func(yield func(Task, error) bool) {
				for read = 1; yield(stalled, nil); {
					read++
				}
			})
			if synctest.Wait(); !errors.Is(err, errTask) || read > most {
				t.Errorf("%d tasks of %d terms were read behind a stalled one; %v", read, terms, err)
			}
		})
	}
}
