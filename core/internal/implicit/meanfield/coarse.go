package meanfield

import (
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/implicit/gaussian"
)

// The largest connected regions stand alone: at most so many, and so many for each channel of a pass. The rest go by their label.
const mostRegions, regionsPerChannel = 24, 6

// A coarse model may have so many costs of two regions and a label.
const mostCoarseCosts = 1 << 20

// A coarse model has a variable for each region of a labeling. Its costs are changes from that labeling.
type coarse struct {
	*field
	// of has each variable's region.
	of      []int32
	current []int32
	sizes   []float32
	// costs has a row of labels for each region, for a move of that region alone.
	costs []float32
	terms []coupling
}

// A coupling is one term of the model, summed over the variables that have their region's label.
type coupling struct {
	table
	// between has the sum for each two regions, and within has each variable's with its own region.
	between, within []float32
}

// coarsen is nil if the model would be too large, or it was stopped.
func (s *search) coarsen() *coarse {
	c, x := &coarse{field: s.field}, s.kept
	if !c.divide(s.majorities()) || len(c.current)*len(c.current)*c.labels > mostCoarseCosts {
		return nil
	}
	members := s.trial.labels
	for p, region := range c.of {
		if members[p] = region; x.labels[p] != c.current[region] {
			members[p] = -1
		}
	}
	if s.dense.width > 0 {
		c.terms = append(c.terms, s.sumFilter(c, members))
	}
	for _, l := range s.links {
		if l.own == nil {
			c.terms = append(c.terms, c.sumLinks(l, members))
		}
	}
	if c.price(x); s.budget.Stopped() {
		return nil
	}
	return c
}

// majorities has the label that each variable's pairs favour, which is its region's even if its unaries hold it to another.
func (s *search) majorities() []int32 {
	x, majority := s.kept, slices.Clone(s.kept.labels)
	s.inSpans(func(from, to int) {
		// A little of the unaries is left, so that a forbidden label stays dear.
		pairs := s.trial.costs[from*s.width : to*s.width]
		copy(pairs, x.costs[from*s.width:])
		addScaled(pairs, 0x1p-20-1, s.plain[from*s.width:])
		for p := from; p < to; p++ {
			majority[p] = s.best(pairs, p-from, x.labels[p])
		}
	})
	s.budget.Spend(int64(s.n) * int64(4+s.width))
	return majority
}

func (c *coarse) divide(labels []int32) (finished bool) {
	numbers, count := c.regions(func(p, q int) bool { return labels[p] == labels[q] })
	sizes := make([]int, count)
	for _, k := range numbers {
		sizes[k]++
	}
	most := min(mostRegions, regionsPerChannel*c.width)
	small := max(smallestRegion, c.n/(16*most))
	if large := slices.DeleteFunc(slices.Clone(sizes), func(size int) bool { return size <= small }); len(large) > most {
		slices.Sort(large)
		small = large[len(large)-1-most]
	}
	alone := slices.Repeat([]int32{-1}, count+c.labels)
	for p, k := range numbers {
		if sizes[k] <= small {
			k = int32(count) + labels[p]
		}
		if alone[k] < 0 {
			alone[k], c.current, c.sizes = int32(len(c.current)), append(c.current, labels[p]), append(c.sizes, 0)
		}
		numbers[p] = alone[k]
		c.sizes[alone[k]]++
	}
	c.of = numbers
	return !c.budget.Stopped()
}

func (c *coarse) newCoupling(t table) coupling {
	return coupling{t, make([]float32, len(c.current)*len(c.current)), make([]float32, c.n)}
}

// sumFilter gives the filter as many regions at a time as a pass has channels.
func (s *search) sumFilter(c *coarse, members []int32) coupling {
	t, count, span := c.newCoupling(s.dense), len(c.current), gaussian.Span(s.width)
	tally := kernel.Sparse{Starts: make([]int32, s.n+1), Columns: make([]int32, 0, s.n), Weights: ones(s.n)}
	for p, region := range members {
		if region >= 0 {
			tally.Columns = append(tally.Columns, region)
		}
		tally.Starts[p+1] = int32(len(tally.Columns))
	}
	for first := 0; first < count && !s.budget.Stopped(); first += s.width {
		s.inSpans(func(from, to int) {
			clear(s.shares[from*s.width : to*s.width])
			for p := from; p < to; p++ {
				if channel := int(members[p]) - first; channel >= 0 && channel < s.width {
					s.shares[p*s.width+channel] = 1
				}
			}
		})
		rows, sums := s.trial.costs, make([]float32, count*s.width)
		s.filter.Visit(s.shares, s.width, s.budget.Stopped, func(_, from, to int, own []float32) {
			copy(rows[from*s.width:], own)
			for p := from; p < to; p++ {
				if channel := int(c.of[p]) - first; channel >= 0 && channel < s.width {
					t.within[p] = s.row(own, p-from)[channel]
				}
			}
		})
		for from := 0; from < s.n && !s.budget.Stopped(); from += span {
			kernel.Splat(sums, rows[from*s.width:], s.width, tally.Rows(from, min(s.n, from+span)))
		}
		for region := range count {
			copy(t.between[region*count:][first:count], s.row(sums, region))
		}
		s.budget.Spend(s.passWork())
	}
	return t
}

func (c *coarse) sumLinks(l links, members []int32) coupling {
	t, paced := c.newCoupling(l.shared), budget.Paced(c.budget.Stopped)
	for p := 0; p < c.n && !paced(2+4*int(l.Starts[p+1]-l.Starts[p])); p++ {
		for k := l.Starts[p]; k < l.Starts[p+1]; k++ {
			other := members[l.Columns[k]]
			if other == c.of[p] {
				t.within[p] += l.Weights[k]
			}
			if other >= 0 && members[p] >= 0 {
				t.between[int(members[p])*len(c.current)+int(other)] += l.Weights[k]
			}
		}
	}
	c.budget.Spend(4 * int64(len(l.Columns)))
	return t
}

// price adds up each variable's cost if its whole region moves with it. One that would rather
// stay with some other label does so. Without that, every label but the present one would seem too dear.
func (c *coarse) price(x *state) {
	paced, moved := budget.Paced(c.budget.Stopped), make([]float32, c.labels)
	together := make([]float32, len(c.current)*len(c.terms)*c.labels)
	for k := range together {
		t, own, label := c.terms[k/c.labels%len(c.terms)], c.current[k/c.labels/len(c.terms)], int32(k%c.labels)
		together[k] = ((t.at(label, label) - t.at(label, own)) + (t.at(own, own) - t.at(own, label))) / 2
	}
	c.costs = make([]float32, len(c.current)*c.labels)
	for p := 0; p < c.n && !paced(4*c.labels); p++ {
		region := int(c.of[p])
		own, apart := c.current[region], float32(banned)
		for label := range moved {
			if moved[label] = c.cost(x.costs, p, int32(label)); int32(label) != own {
				apart = min(apart, moved[label])
			}
		}
		now := min(moved[own], apart)
		apart = min(apart, now+defection)
		for k, t := range c.terms {
			for label, cost := range together[(region*len(c.terms)+k)*c.labels:][:c.labels] {
				moved[label] += float32(cost * t.within[p])
			}
		}
		sums := c.costs[region*c.labels:][:c.labels]
		for label, cost := range moved {
			sums[label] += min(cost, apart) - now
		}
	}
	c.budget.Spend(4 * int64(c.n) * int64(c.labels))
}
