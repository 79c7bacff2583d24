package multilevel

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/annealing"
)

// Temperatures are in units of a variable's spread.
const (
	// The first temperature is sought between these two, by so many bisections with runs of trialSweeps.
	coldestStart, hottestStart, bisections, trialSweeps = 0.03, 3, 5, 5
	// A run ends at this share of its first temperature, and then has one sweep that only descends.
	coldest = 0.08
	// The trials run on one variable in sampleParts, in patches of patchSize.
	sampleParts, patchSize = 32, 256
	// A run takes at most this share of the time that is left, since it is of no use until its blocks are searched.
	shareOfTime = 0.2
)

// anneal cools 16 replicas of x. It returns, for each variable, the replicas in which it has ended up flipped.
func (l *level) anneal(x core.Labeling, hot float64, sweeps int, effort *budget.Effort) (moved []uint16) {
	lanes := replicas(x, 0)
	for k := range effort.Steps(sweeps, shareOfTime) {
		l.sweep(lanes, temperatureAt(hot, k, sweeps), effort)
	}
	l.sweep(lanes, 0, effort)
	for u, label := range x {
		lanes[u] ^= -uint16(label)
	}
	return lanes
}

func temperatureAt(hot float64, sweep, sweeps int) float64 {
	return hot * (1 - (1-coldest)*float64(sweep)/float64(sweeps))
}

// replicas has x in every lane, and room for so many more variables.
func replicas(x core.Labeling, more int) []uint16 {
	lanes := make([]uint16, len(x)+more)
	for u, label := range x {
		lanes[u] = -uint16(label)
	}
	return lanes
}

func (l *level) sweep(lanes []uint16, temperature float64, effort *budget.Effort) {
	for from := l.from; from < l.to && !effort.Poll(); from += stride {
		to := min(from+stride, l.to)
		sweepRows(l.program[l.start[from]:l.start[to]], lanes, from, to, temperature, effort)
	}
}

func sweepRows(rows []int32, lanes []uint16, from, to int, temperature float64, effort *budget.Effort) {
	kernel.SweepLanes(rows, lanes, annealing.Exponentials(), from, to, effort.Rand.Uint32(), float32(temperature*spread))
	effort.Spend(int64(2*(to-from) + len(rows)/3))
}

// sample is some patches of the free variables, by their places.
func (l *level) sample(effort *budget.Effort) view.Sample {
	return view.Patches(l.free(), max(patchSize, l.free()/sampleParts), patchSize, l.neighbours, effort.Rand)
}

// temperature is that from which annealing leaves about a share of the variables in dispute among the replicas. Those that
// all replicas flip do not count. It is measured on a sample, whose variables get further lanes while the rest is held at x.
func (l *level) temperature(x core.Labeling, disputed float64, effort *budget.Effort) float64 {
	sample, rows := l.sample(effort), []int32(nil)
	for _, place := range sample.Variables {
		u := int32(l.from) + place
		rows = append(rows, l.program[l.start[u]:l.start[u+1]]...)
		for k := len(rows) - len(l.arcs(u)); k < len(rows); k += 2 {
			if other, free := l.place(rows[k]); free && sample.Place[other] >= 0 {
				rows[k] = int32(l.n()) + sample.Place[other]
			}
		}
	}
	effort.Spend(int64(4*l.n() + 10*len(rows)))
	lanes, low, high := replicas(x, len(sample.Variables)), float64(coldestStart), float64(hottestStart)
	for trial := 0; trial < bisections && !effort.Poll(); trial++ {
		own, hot := lanes[l.n():], annealing.Between(low, high, 0.5)
		for k, place := range sample.Variables {
			own[k] = lanes[l.from+int(place)]
		}
		for k := range trialSweeps {
			sweepRows(rows, lanes, l.n(), len(lanes), temperatureAt(hot, k, trialSweeps), effort)
		}
		sweepRows(rows, lanes, l.n(), len(lanes), 0, effort)
		if float64(inDispute(own)) > disputed*float64(len(own)) {
			high = hot
		} else {
			low = hot
		}
	}
	return annealing.Between(low, high, 0.5)
}

func inDispute(lanes []uint16) (variables int) {
	for _, labels := range lanes {
		if labels != 0 && ^labels != 0 {
			variables++
		}
	}
	return variables
}
