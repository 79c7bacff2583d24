package discrete

import (
	"math"
	"slices"
)

// A peeling settles the columns that can be argued about one at a time.
type peeling struct {
	*wholeness
	queue  []int32
	queued []bool
	// cleared counts, towards each end, the first uses of a column that are known to stop it only at settled values.
	cleared [][2]int
	// live counts the lines of each column that are not dropped.
	live []int
}

func (w *wholeness) peel() {
	n := len(w.Columns)
	p := peeling{wholeness: w, queued: make([]bool, n), cleared: make([][2]int, n), live: make([]int, n)}
	for u := range int32(n) {
		p.live[u] = len(w.uses[u])
		p.enqueue(u)
	}
	var determined []int
	for k := range w.lines {
		determined = append(determined, k)
	}
	for w.refusal == nil && len(determined)+len(p.queue) > 0 {
		var settled int32
		if len(determined) > 0 {
			settled, determined = p.determineBy(determined[0]), determined[1:]
		} else {
			settled = p.examineNext()
		}
		if settled != none {
			for _, at := range w.uses[settled] {
				if w.open[at.line]--; w.open[at.line] == 1 {
					determined = append(determined, at.line)
				}
			}
		}
	}
}

func (p *peeling) enqueue(u int32) {
	if p.isOpen(u) && !p.queued[u] {
		p.queue, p.queued[u] = append(p.queue, u), true
	}
}

// determineBy settles the last open column of an equation, and returns it. That of another line is examined again.
func (p *peeling) determineBy(k int) int32 {
	l := &p.lines[k]
	if p.open[k] != 1 || p.dropped[k] {
		return none
	}
	if slices.ContainsFunc(l.terms, p.isOpenPair) {
		return none
	}
	t := l.terms[slices.IndexFunc(l.terms, func(t Term) bool { return p.isOpen(t.U) })]
	if !l.isEquation() || l.conditional {
		p.enqueue(t.U)
		return none
	}
	p.settleBy(t.U, []use{{k, t.W}})
	return t.U
}

func (w *wholeness) isOpenPair(t Term) bool { return t.V != none && (w.isOpen(t.U) || w.isOpen(t.V)) }

// examineNext returns the column if it has settled it.
func (p *peeling) examineNext() int32 {
	u := p.queue[0]
	if p.queue, p.queued[u] = p.queue[1:], false; !p.isOpen(u) {
		return none
	}
	for _, e := range ends {
		if p.slides(u, e) {
			p.settleBy(u, slices.DeleteFunc(p.liveUses(u), func(at use) bool { return !p.lines[at.line].blocks(at.w, e) }))
			return u
		}
	}
	if p.live[u] == 1 {
		p.substitute(u, p.liveUses(u)[0])
	}
	return none
}

func (w *wholeness) liveUses(u int32) []use {
	return slices.DeleteFunc(slices.Clone(w.uses[u]), func(at use) bool { return w.dropped[at.line] })
}

// slides reports whether u can move towards the end at no cost, until a bound or a line without other open columns stops it. So does a makespan.
func (p *peeling) slides(u int32, e end) bool {
	for cleared := &p.cleared[u][e]; *cleared < len(p.uses[u]); *cleared++ {
		at := p.uses[u][*cleared]
		if !p.dropped[at.line] && (at.w == 0 || p.open[at.line] > 1 && p.lines[at.line].blocks(at.w, e)) {
			return false
		}
	}
	return p.gains(p.costs[u], u, e)
}

// substitute makes u a follower if its one line only defines it, as it does a total cost. Its own cost goes to the line's other columns.
func (p *peeling) substitute(u int32, at use) {
	l := &p.lines[at.line]
	if l.conditional || p.zeroed[u] || slices.ContainsFunc(l.terms, p.isOpenPair) || slices.ContainsFunc(p.costs[u], func(t Term) bool { return t.V != none }) {
		return
	}
	side := endOf(boolSign(l.has(upper)))
	if !l.isEquation() && (l.has(side.opposite()) || !p.gains(p.costs[u], u, endOf(side.sign()*at.w))) {
		return
	}
	// The column times its weight is the side less the rest, and must have no bound that this can pass.
	rest := slices.DeleteFunc(slices.Clone(l.terms), func(t Term) bool { return t.U == u })
	for _, e := range ends {
		if bound := withoutLoose(p.Columns[u].Bounds)[e]; !math.IsInf(bound, 0) {
			towards := endOf(-e.sign() * at.w)
			gap := append(slices.Clip(rest), Term{U: none, V: none, W: exactly(at.w, bound, -l.row.Sides[side])})
			if towards.sign()*p.reach(gap, towards) > 0 {
				return
			}
		}
	}
	var cost float64
	for _, t := range p.costs[u] {
		cost += t.W
	}
	p.followers, p.follows[u], p.dropped[at.line] = append(p.followers, follower{u, []use{at}}), true, true
	for _, t := range rest {
		if p.isOpen(t.U) {
			p.costs[t.U] = append(p.costs[t.U], Term{U: t.U, V: none, W: -cost * t.W / at.w})
			p.live[t.U]--
			p.enqueue(t.U)
		}
	}
}

func boolSign(positive bool) float64 {
	if positive {
		return 1
	}
	return -1
}
