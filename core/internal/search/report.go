package search

import (
	"fmt"
	"time"
)

// A Report says what each kind of move gained and cost.
type Report [moveCount]struct {
	tasks, wins int
	gain        float64
	work        int64
	elapsed     time.Duration
}

func (r *Report) add(t *task, gain float64, improved bool) {
	row := &r[t.move]
	row.tasks++
	row.gain += gain
	row.work += t.Spent()
	row.elapsed += t.elapsed
	if improved {
		row.wins++
	}
}

// Lines has one line for each kind of move that was tried.
func (r *Report) Lines() (lines []string) {
	for m, row := range r {
		if row.tasks > 0 {
			lines = append(lines, fmt.Sprintf("%-13s %5d tried, %3d gained %-12.6g in %.3fs (work %.3g)",
				moves[m].name, row.tasks, row.wins, row.gain, row.elapsed.Seconds(), float64(row.work)))
		}
	}
	return lines
}
