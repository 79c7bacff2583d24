package exchange

import "slices"

// A sequence is a square grid in which the objective couples each group of one
// kind only to the one before it and the one after. Those groups are then
// places in an order, and the others are the items that take them. Moving a
// stretch of items changes few costs, where exchanges would have to pass through many.
type sequence struct {
	// places are the groups in order, and cells has the variable for each place and item.
	places []int32
	cells  [][]int32
	// step is about what each item costs before each other. Past the last item is the end of an open sequence.
	step   [][]float64
	closed bool
}

func (m *Model) layOutSequences() {
	const shortest = 6
	m.item = make([]int32, m.n+1)
	for _, g := range m.grids {
		if len(g.firsts) != len(g.seconds) || len(g.firsts) < shortest {
			continue
		}
		s := m.sequenceOf(g.firsts, g.seconds, m.first, m.second)
		if s == nil {
			s = m.sequenceOf(g.seconds, g.firsts, m.second, m.first)
		}
		if s != nil {
			m.sequences = append(m.sequences, s)
		}
	}
}

// sequenceOf is nil unless the places form one path or one cycle.
func (m *Model) sequenceOf(places, items, placeOf, itemOf []int32) *sequence {
	next := map[int32][]int32{}
	for _, g := range places {
		next[g] = m.coupledGroups(g, placeOf)
		if len(next[g]) == 0 || len(next[g]) > 2 {
			return nil
		}
	}
	end := slices.IndexFunc(places, func(g int32) bool { return len(next[g]) == 1 })
	s := &sequence{places: []int32{places[max(end, 0)]}, closed: end < 0}
	for len(s.places) < len(places) {
		onward := next[s.places[len(s.places)-1]]
		k := slices.IndexFunc(onward, func(g int32) bool { return next[g] != nil && !slices.Contains(s.places, g) })
		if k < 0 {
			return nil
		}
		s.places = append(s.places, onward[k])
	}
	if slices.ContainsFunc(places, func(g int32) bool { return slices.ContainsFunc(next[g], func(h int32) bool { return next[h] == nil }) }) {
		return nil
	}
	for _, g := range s.places {
		cells := make([]int32, len(items))
		for _, u := range m.groups[g].members {
			m.item[u] = int32(slices.Index(items, itemOf[u]))
			cells[m.item[u]] = u
		}
		s.cells = append(s.cells, cells)
	}
	m.measureSteps(s)
	return s
}

// coupledGroups lists the groups that g's members are coupled to, but no more than three.
func (m *Model) coupledGroups(g int32, of []int32) (groups []int32) {
	for _, u := range m.groups[g].members {
		for v := range m.coupled(u) {
			if !slices.Contains(groups, of[v]) {
				groups = append(groups, of[v])
			}
			if len(groups) > 2 {
				return groups
			}
		}
	}
	return groups
}

func (m *Model) measureSteps(s *sequence) {
	size := len(s.places)
	for a := range size + 1 {
		s.step = append(s.step, make([]float64, size+1))
		for b := range size + 1 {
			switch middle := size / 2; {
			case a < size && b < size:
				s.step[a][b] = m.pair(s.cells[middle][a], s.cells[middle+1][b])
			case a < size:
				s.step[a][b] = m.linear[s.cells[size-1][a]] - m.linear[s.cells[middle][a]]
			case b < size:
				s.step[a][b] = m.linear[s.cells[0][b]] - m.linear[s.cells[middle][b]]
			}
		}
	}
}

// sweepSequence offers each stretch to be reversed, and its first or last item to move to its other end.
func (w *Walker) sweepSequence(s *sequence, b *metropolis) {
	size := len(s.places)
	// order has the items from its second entry on, between what comes before the first and after the last.
	order, step := make([]int32, size+2), s.step
	if slices.ContainsFunc(s.places, func(g int32) bool { return w.holder[g] == w.n }) {
		return
	}
	w.readOrder(s, order)
	// While it is hot nearly every move is made, and each takes long, so the sweep ends early.
	until, offset := w.effort.Spent()+int64(32*size*size), w.effort.Rand.IntN(size)
	for k := 0; k < size && w.effort.Spent() < until && !w.effort.Poll(); k++ {
		i := 1 + (k+offset)%size
		for j := i + 2; j <= size && j-i < size-2 && w.effort.Spent() < until; j++ {
			before, first, second, penultimate, last, after := order[i-1], order[i], order[i+1], order[j-1], order[j], order[j+1]
			ends, threshold := step[before][first]+step[last][after], b.threshold()
			var rearrange func([]int32)
			switch {
			case step[before][last]+step[first][after]-ends < threshold && s.nearlySymmetric(first, second, b):
				rearrange = slices.Reverse
			case step[before][second]+step[last][first]+step[first][after]-step[first][second]-ends < threshold:
				rearrange = firstToLast
			case step[before][last]+step[last][first]+step[penultimate][after]-step[penultimate][last]-ends < threshold:
				rearrange = lastToFirst
			default:
				continue
			}
			rearrange(order[i : j+1])
			w.tryOrder(s, order, i, j, b, threshold)
			w.readOrder(s, order)
		}
	}
	b.tried += size * size / 2
	w.effort.Spend(int64(3 * size * size))
}

// nearlySymmetric is a hint of whether a reversed stretch costs what it did.
func (s *sequence) nearlySymmetric(a, c int32, b *metropolis) bool {
	return s.step[c][a]-s.step[a][c] <= b.temperature
}

func firstToLast(items []int32) {
	first := items[0]
	items[copy(items, items[1:])] = first
}

func lastToFirst(items []int32) {
	last := items[len(items)-1]
	copy(items[1:], items)
	items[0] = last
}

func (w *Walker) readOrder(s *sequence, order []int32) {
	size := len(s.places)
	for k, g := range s.places {
		order[k+1] = w.item[w.holder[g]]
	}
	order[0], order[size+1] = int32(size), int32(size)
	if s.closed {
		order[0], order[size+1] = order[size], order[1]
	}
	w.effort.Spend(int64(size))
}

// tryOrder works out the exact cost of an order that differs from the walker's between its entries i and j.
func (w *Walker) tryOrder(s *sequence, order []int32, i, j int, b *metropolis, threshold float64) {
	size := len(s.places)
	now := func(k int) int32 { return w.holder[s.places[(k+size-1)%size]] }
	then := func(k int) int32 { return s.cells[(k+size-1)%size][order[(k+size-1)%size+1]] }
	var cost float64
	for k := i - 1; k <= j; k++ {
		cost += w.pair(then(k), then(k+1)) - w.pair(now(k), now(k+1))
	}
	w.flips = w.flips[:0]
	for side, at := range [2]func(int) int32{now, then} {
		for k := i; k <= j; k++ {
			if u := at(k); now(k) != then(k) {
				w.flips = append(w.flips, u)
				cost += signs[1-side]*(w.linear[u]+w.bias[u]) + float64(w.scale*w.rowField[u])
			}
		}
	}
	w.effort.Spend(int64(50 * (j - i + 2)))
	if len(w.gadgets) > 0 {
		w.try(b, threshold)
		return
	}
	cost += w.longRowsCost()
	if cost < threshold {
		w.commit(b, cost)
	}
}
