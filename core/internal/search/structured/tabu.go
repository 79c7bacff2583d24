package structured

import (
	"qpbf/core"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/population"
)

const (
	// The first incomingTurns start from the labeling that came with the problem, and after them one in incomingPeriod.
	incomingTurns, incomingPeriod = 3, 32
	// Of the others, one in incumbentPeriod starts from the incumbent, and the rest from children of the pool.
	incumbentPeriod = 4
)

// tabuExchange is tabu search along the structure.
func (f *Family) tabuExchange() search.Move {
	return f.move("tabu exchange", search.Always(f.share), func(t *task) search.Job {
		temperature := f.temperatures.draw(true, t.Rand)
		return search.Job{Run: func() { t.keepBest(t.annealer.Tabu(t.tabuStart(), temperature, t.length()/2, &t.Effort)) }}
	})
}

func (t *task) tabuStart() core.Labeling {
	switch {
	case t.Part.Incoming != nil && (t.Number < incomingTurns || t.Number%incomingPeriod == 0):
		return t.Part.Incoming
	case t.elite.HalfFull() && (t.Number+1)%incumbentPeriod != 0:
		mother, father := population.Parents(t.elite.Members, t.Rand)
		return population.UniformCrossover(mother, father, &t.Effort)
	}
	return t.Incumbent.X
}
