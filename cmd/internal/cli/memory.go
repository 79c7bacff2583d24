package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"
)

const (
	garbageAllowance = 16 << 20
	// smallestHeap is the runtime's own floor, which it scales by the percentage.
	smallestHeap = 4 << 20
)

// paceCollector lets garbage grow to a fixed allowance or a small share of the
// live heap, whichever is more. Go's default, as much again as is live, would
// collect constantly on small problems and double the peak on large ones, whose
// arrays hold no pointers and cost a collection next to nothing.
func paceCollector() {
	if os.Getenv("GOGC") == "" {
		warmHeap()
		adjustCollector(struct{}{})
	}
}

func adjustCollector(none struct{}) {
	const leastPercent = 10
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(max(leastPercent, int(100*garbageAllowance/max(live[0].Value.Uint64(), smallestHeap))))
	// The next collection frees this object, which brings us back here.
	runtime.AddCleanup(new([32]byte), adjustCollector, none)
}

const (
	// Collecting after a problem is worth its time from so many variables on.
	manyVariables = 1 << 14
	// idleTime is how long a stage keeps memory for its next problem.
	idleTime = 2 * time.Second
)

// working counts the problems that are being solved.
var working atomic.Int32

var release = sync.OnceValue(func() *time.Timer {
	return time.AfterFunc(idleTime, func() {
		if working.Load() == 0 {
			debug.FreeOSMemory()
		}
	})
})

// KeepMemory says that a problem is being solved, until done is called.
func KeepMemory() (done func()) {
	working.Add(1)
	return func() { working.Add(-1) }
}

// Reclaim is called once a problem with so many variables is garbage. The next one then reuses
// its memory, and the system gets that back if none comes.
func Reclaim(variables int) {
	if variables >= manyVariables {
		runtime.GC()
		release().Reset(idleTime)
	}
}
