package auto

import (
	"time"

	"qpbf/core"
)

// joined records several methods as one stage, on one clock and one time limit.
type joined struct {
	core.Stage
	problem  *core.Problem
	settings core.Settings
	began    time.Time
}

// add runs a method in the time that is left, and takes over the stage that it appends.
func (j *joined) add(solve func(core.Settings) error) error {
	s, spent := j.settings, time.Since(j.began)
	if s.Time > 0 {
		s.Time = max(s.Time-spent, 1)
	}
	if err := solve(s); err != nil {
		return err
	}
	last := len(j.problem.Stages) - 1
	part := j.problem.Stages[last]
	j.problem.Stages = j.problem.Stages[:last]
	for _, point := range part.Trace {
		if len(j.Trace) == 0 || point.Energy < j.Energy {
			j.Trace = append(j.Trace, core.Point{Seconds: spent.Seconds() + point.Seconds, Energy: point.Energy})
			j.Energy = point.Energy
		}
	}
	j.Seconds, j.Energy, j.Stop = spent.Seconds()+part.Seconds, part.Energy, part.Stop
	return nil
}
