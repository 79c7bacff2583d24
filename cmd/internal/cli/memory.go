package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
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
