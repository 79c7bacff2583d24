package stated

import "qpbf/internal/numbers"

// A plainSum adds products of a cost and a weight to a sum. Where that cannot round, it takes one addition for each.
type plainSum struct {
	*sum
	plain bool
	total float64
}

// plainly is for so many products of a number of each summary.
func (s *sum) plainly(count int, costs, weights numbers.Summary) plainSum {
	integers := costs.Integer && weights.Integer && !costs.Infinite
	return plainSum{sum: s, plain: s.places == 0 && integers && float64(count)*costs.Largest()*weights.Largest() < largestValue/2}
}

// ones is the summary of factors that are 0 or 1.
var ones = numbers.Summary{Most: 1, Integer: true}

func (p *plainSum) add(cost, w float64) {
	if p.plain {
		p.total += cost * w
	} else {
		p.addProduct(cost, w)
	}
}

func (p *plainSum) finish() { p.addFinite(p.total) }

// addPicked adds entry(k) of each k-th piece of a list.
func (s *sum) addPicked(list numbers.List, size int, entry func(k int) int) {
	count := list.Len() / size
	own := s.plainly(count, list.Summary(), ones)
	for k := range count {
		own.add(list.At(k*size+entry(k)), 1)
	}
	own.finish()
}

func (t *Neighbours) addEnergy(s *sum, d *domains, values []int64) {
	if t.addDecimals(s, d, values) {
		return
	}
	labels, costs, freeIfEqual := t.grid.Labels, ones, true
	if t.Table != nil {
		costs = t.tableSummary
		for a := range labels {
			freeIfEqual = freeIfEqual && t.Table.At(a, a, labels) == 0
		}
	}
	for o := range t.Steps() {
		own, shift := s.plainly(len(values), costs, t.OffsetWeights.Summary()), t.grid.Index(o.Step)
		for from, to := range t.grid.Overlap(o.Step) {
			first, second := values[from:to], values[from+shift:to+shift]
			for k := 0; k < len(first); k++ {
				if freeIfEqual {
					if k += equalPrefix(first[k:], second[k:]); k == len(first) {
						break
					}
				}
				own.add(t.Table.At(int(first[k]), int(second[k]), labels), o.Weight(from+k))
			}
		}
		own.finish()
	}
	edges := t.Edges
	if !t.EdgeTables.Absent() {
		s.addPicked(t.EdgeTables, labels*labels, func(k int) int { return int(values[edges[2*k]])*labels + int(values[edges[2*k+1]]) })
		return
	}
	own := s.plainly(len(edges)/2, costs, t.EdgeWeights.Summary())
	for k := range len(edges) / 2 {
		if a, b := values[edges[2*k]], values[edges[2*k+1]]; a != b || !freeIfEqual {
			own.add(t.Table.At(int(a), int(b), labels), t.EdgeWeights.At(k))
		}
	}
	own.finish()
}

// equalPrefix counts the values that are equal before the first that differ.
func equalPrefix(a, b []int64) (k int) {
	b = b[:len(a)]
	for k+4 <= len(a) && (a[k]^b[k])|(a[k+1]^b[k+1])|(a[k+2]^b[k+2])|(a[k+3]^b[k+3]) == 0 {
		k += 4
	}
	for k < len(a) && a[k] == b[k] {
		k++
	}
	return k
}
