package relax

import (
	"math"

	"qpbf/core/internal/implicit/grid"
	"qpbf/internal/stated"
)

// byDistance has the least and the greatest entry of a table for each difference of its labels, from 1 - labels up.
type byDistance [][2]float64

func distancesOf(table stated.PairTable, labels int) byDistance {
	d := make(byDistance, 2*labels-1)
	for k := range d {
		d[k] = [2]float64{math.Inf(1), math.Inf(-1)}
		apart := k + 1 - labels
		for a := max(0, apart); a < labels+min(0, apart) && (table != nil || a == max(0, apart)); a++ {
			if cost := table.At(a, a-apart, labels); cost <= math.MaxFloat64 {
				d[k] = [2]float64{min(d[k][0], cost), max(d[k][1], cost)}
			}
		}
	}
	return d
}

// addPair takes w·table on u and v, where the relaxation has the arc, and pulls on each end as given.
// With more than two labels the slopes are opposite, so that only the difference of the labels counts.
func (c *certificate) addPair(u, v int, w float64, table stated.PairTable, distances byDistance, arc grid.Arc, pulls [2]float32) {
	if w == 0 {
		return
	}
	first, second := float64(pulls[0])*c.toSource, float64(pulls[1])*c.toSource
	lowest, largest := math.Inf(1), 0.0
	consider := func(cost, line float64) {
		if cost = float64(c.sign * w * cost); !math.IsInf(cost, 0) {
			lowest, largest = min(lowest, cost-line), max(largest, math.Abs(cost))
		}
	}
	if u == v {
		first, second = 0, 0
		for a := range c.Labels {
			consider(table.At(a, a, c.Labels), 0)
		}
	} else if c.Labels == 2 {
		first += float64(c.split(arc).slope * c.toSource)
		second += float64(c.split(arc.Reversed()).slope * c.toSource)
		for k := range 4 {
			consider(table.At(k/2, k%2, 2), float64(first*float64(k/2))+float64(second*float64(k%2)))
		}
	} else {
		second = -first
		for k, extremes := range distances {
			line := float64(first * float64(k+1-c.Labels))
			consider(extremes[0], line)
			consider(extremes[1], line)
		}
	}
	c.add(lowest)
	c.slopes[u], c.slopes[v] = c.slopes[u]+first, c.slopes[v]+second
	c.size += largest + float64((math.Abs(first)+math.Abs(second))*c.top)
}

func (c *certificate) addOffsets() {
	source := c.Source.Neighbours
	distances := distancesOf(source.Table, c.Labels)
	// The model lays out each offset but those of no length.
	next := 0
	for o := range source.Steps() {
		var own []*differences
		var weights []float32
		if o.Step != (stated.Point{}) {
			for _, d := range c.differences {
				if d.offset == next {
					own = append(own, d)
				}
			}
			weights, next = c.Offsets[next].Weights, next+1
		}
		for from, to := range c.Overlap(o.Step) {
			for u, cell := from, c.Cell(from); u < to && !c.stopped(50*c.Labels); u, cell = u+1, cell+1 {
				var pulls [2]float32
				var arc grid.Arc
				if weights != nil {
					arc = c.SharedArc(0, weights[cell])
				}
				for _, d := range own {
					pulls = [2]float32{pulls[0] + d.duals[cell], pulls[1] - float32(d.sign*d.duals[cell])}
				}
				c.addPair(u, u+c.Index(o.Step), o.Weight(u), source.Table, distances, arc, pulls)
			}
		}
	}
}

func (c *certificate) addEdges() {
	source := c.Source.Neighbours
	distances := distancesOf(source.Table, c.Labels)
	for k := 0; k < len(source.Edges)/2 && !c.stopped(50*c.Labels); k++ {
		u, v, w, table := source.Edge(k)
		if !source.EdgeTables.Absent() && c.Labels > 2 {
			distances = distancesOf(table, c.Labels)
		}
		var pulls [2]float32
		for end, e := range c.edges.Row(k) {
			pulls[end] = e.Weight * c.edges.duals[k]
		}
		c.addPair(u, v, w, table, distances, c.EdgeArc(k, 0), pulls)
	}
	c.terms += float64(len(source.Edges))
}
