package search

import (
	"fmt"
	"slices"
	"time"
)

// A Report says what each move gained and cost, in the order of their first tasks.
type Report []tally

type tally struct {
	name        string
	tasks, wins int
	gain        float64
	work        int64
	elapsed     time.Duration
}

func (r *Report) add(t *Task) {
	k := slices.IndexFunc(*r, func(row tally) bool { return row.name == t.name })
	if k < 0 {
		k, *r = len(*r), append(*r, tally{name: t.name})
	}
	row := &(*r)[k]
	row.tasks++
	row.gain += t.Gain
	row.work += t.Spent()
	row.elapsed += t.elapsed
	if t.Improved {
		row.wins++
	}
}

// Lines has one line for each move that was tried.
func (r Report) Lines() (lines []string) {
	width := 0
	for _, row := range r {
		width = max(width, len(row.name))
	}
	for _, row := range r {
		lines = append(lines, fmt.Sprintf("%-*s %5d tried, %3d gained %-12.6g in %.3fs (work %.3g)",
			width, row.name, row.tasks, row.wins, row.gain, row.elapsed.Seconds(), float64(row.work)))
	}
	return lines
}
