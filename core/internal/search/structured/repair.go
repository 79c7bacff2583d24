package structured

import (
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/flips"
)

// repairShare is of the share that flips have.
const repairShare = 0.5

// repair leads a labeling that flips have found back into the rows, by the cheapest moves that it finds.
func (f *Family) repair(source *flips.Family) search.Move {
	share := func() float64 {
		if !source.HasNearMiss() {
			return 0
		}
		return repairShare * source.BesideStructure()
	}
	return f.move("repair", share, func(t *task) search.Job {
		x := source.TakeNearMiss()
		return search.Job{Run: func() { t.keepBest(t.annealer.Repair(x, &t.Effort)) }, Learn: func() {
			if t.Improved {
				source.Credit()
			}
		}}
	})
}
