package multilevel

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
)

const (
	// A band is at least so many times as wide as the mean distance of two neighbours' numbers, which is taken from so many rows.
	leastWidth, sampledRows = 16, 256
	// Each result is scored under the search's lock, which more bands would wait for.
	mostBands = 8
	// A cycle goes past each end of its band by up to this share of the width.
	mostOverlap = 0.3
	// Some cycles take in all variables, for the clusters that no band holds. The others get about so many times their work.
	bandsToWhole = 2
	// Runs are twice as long after three times so many cycles.
	growthCycles = 8
)

// An arm is one schedule that a cycle can have, and how it fared.
type arm struct {
	schedule
	// rate is the gain for each unit of work in its last cycle. Gains fall as the search goes on, so an old rate is a hopeful one.
	rate float64
	// prior is the share of the first cycle's rate that it starts with, and usedAt the last task that it was planned for.
	prior  float64
	usedAt int
}

// arms go from cold to hot, and the middle one is first. A cold cycle suits a function that freezes into a wrong pattern, and a hot one a glassy function.
var arms = [...]arm{
	{schedule: schedule{0.03, 0.5, 4}, prior: 1},
	{schedule: schedule{0.3, 0.5, 16}, prior: 1.0 / 16, rate: math.MaxFloat64},
	{schedule: schedule{0.5, 0.7, 24}, prior: 1.0 / 512},
}

// A band is a range of variables, such as some lines of an image, and how the cycles on it fared.
// Threads that work on different bands add their gains, where on the same variables they would find the same ones.
type band struct {
	from, to int
	arms     [len(arms)]arm
	// cycles counts those that were planned, and busy those under way. domainsDue is the next after which domains are flipped.
	cycles, busy, domainsDue int
}

// bands divides the variables into at most so many. There is only one if neighbours' numbers are far apart.
func (l *level) bands(wanted int, rng *rand.Rand) (bands []*band) {
	distances, pairs := 1, 0
	for range sampledRows {
		u := rng.Int32N(int32(l.n()))
		l.neighbours(u, func(v int32) { distances, pairs = distances+int(max(u-v, v-u)), pairs+1 })
	}
	count := max(1, min(wanted, mostBands, l.n()*pairs/(leastWidth*distances)))
	for k := range count {
		bands = append(bands, &band{from: k * l.n() / count, to: (k + 1) * l.n() / count, arms: arms})
	}
	return bands
}

// widened is the range of a cycle, among n variables. Its ends differ from one to the next, so that no cluster is always cut.
func (b *band) widened(cycle, n int, rng *rand.Rand) (from, to int) {
	if width := b.to - b.from; (cycle+1)%((bandsToWhole*n+width/2)/width) == 0 {
		return 0, n
	}
	most := 1 + int(mostOverlap*float64(b.to-b.from))
	return max(0, b.from-rng.IntN(most)), min(n, b.to+rng.IntN(most))
}

// nextBand is, among the least busy, that with the best arm.
func nextBand(bands []*band) *band {
	return slices.MinFunc(bands, func(a, b *band) int {
		return cmp.Or(cmp.Compare(a.busy, b.busy), sooner(a.arms[a.bestArm()], b.arms[b.bestArm()]))
	})
}

// sooner puts first the arm with the better rate, and among equals the one that has waited longer.
func sooner(a, b arm) int {
	return cmp.Or(cmp.Compare(b.rate, a.rate), cmp.Compare(a.usedAt, b.usedAt))
}

func (b *band) bestArm() (best int) {
	for k, a := range b.arms {
		if sooner(a, b.arms[best]) < 0 {
			best = k
		}
	}
	return best
}

// A turn is one cycle of a band: its plan, and then its outcome.
type turn struct {
	number, arm int
	schedule
	// domains says whether those are flipped after the cycle, and domainsPaid whether that gained at a better rate.
	domains, domainsPaid bool
	outcome
	work int64
}

// begin plans the band's next turn, which is a task of that number.
func (b *band) begin(task int) *turn {
	t := &turn{number: b.cycles, arm: b.bestArm(), domains: b.cycles >= b.domainsDue}
	used := &b.arms[t.arm]
	t.schedule = used.schedule
	t.sweeps = int(float64(t.sweeps) * math.Sqrt(1+float64(t.number)/growthCycles))
	// Until its result is in, another thread should rather try another arm.
	used.rate, used.usedAt = 0, task+1
	b.cycles, b.busy = b.cycles+1, b.busy+1
	return t
}

func (t *turn) run(l *level, x core.Labeling, effort *budget.Effort) {
	// A short limit may end the first cycle before it has gained anything.
	if t.number == 0 {
		l.finish(x, l.everywhere(), effort)
		l.flipDomains(x, effort)
	}
	before := effort.Spent()
	t.outcome = l.cycle(x, t.schedule, effort)
	if t.work = 1 + effort.Spent() - before; t.domains {
		gain := l.flipDomains(x, effort)
		t.domainsPaid = gain*float64(t.work) > t.gain*float64(effort.Spent()-before-t.work)
	}
}

// note takes in a turn. Where plain annealing has beaten the incumbent, a hotter arm is next.
func (b *band) note(t *turn) {
	rate := t.gain / float64(t.work)
	b.arms[t.arm].rate, b.busy = rate, b.busy-1
	// The first cycle gains much with any arm.
	for k := 0; k < len(b.arms) && t.number == 0; k++ {
		b.arms[k].rate = b.arms[k].prior * rate
	}
	if t.plain && t.arm+1 < len(b.arms) {
		b.arms[t.arm+1].rate = max(b.arms[t.arm+1].rate, 2*rate)
	}
	if t.domains && !t.domainsPaid {
		b.domainsDue = 2 * (t.number + 2)
	}
}
