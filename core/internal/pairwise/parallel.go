package pairwise

import (
	"slices"

	"qpbf/core/internal/base/lists"
	"qpbf/internal/exact"
)

// Sums of tables may have so many entries in all. An image shares a few tables, and has no room for one at each pair.
const mostSummedEntries = 1 << 23

// sumParallel leaves one pair for any two variables. Two tables on the same variables are a cycle
// to the messages, whose relaxation then lets each have labels of its own.
func (b *builder) sumParallel(pairs []pair, paced func(int) bool) []pair {
	byLower := lists.Gather(b.source.N, func(add func(int32, int32)) {
		for k, p := range pairs {
			add(min(p.u, p.v), int32(k))
		}
	})
	higher := func(k int32) int32 { return max(pairs[k].u, pairs[k].v) }
	// seenFrom has 1 more than the last variable from which a pair led to each.
	seenFrom, room := make([]int32, b.source.N), mostSummedEntries
	for u := range int32(b.source.N) {
		own, repeats := byLower.At(u), false
		if paced(8 * len(own)) {
			break
		}
		for _, k := range own {
			repeats, seenFrom[higher(k)] = repeats || seenFrom[higher(k)] == u+1, u+1
		}
		if !repeats {
			continue
		}
		slices.SortStableFunc(own, func(j, k int32) int { return int(higher(j) - higher(k)) })
		for len(own) > 0 {
			count, t := 1, &b.catalogue.tables[pairs[own[0]].table]
			for count < len(own) && higher(own[count]) == higher(own[0]) {
				count++
			}
			if size := t.rows * t.columns; count > 1 && size <= room {
				room -= size
				b.sum(pairs, own[:count], paced)
			}
			own = own[count:]
		}
	}
	return slices.DeleteFunc(pairs, func(p pair) bool { return p.weight == 0 })
}

// sum gives the first of some pairs the costs of all, rounded down, and the others the weight 0.
func (b *builder) sum(pairs []pair, parallel []int32, paced func(int) bool) {
	first := &pairs[parallel[0]]
	rows, columns := b.catalogue.tables[first.table].rows, b.catalogue.tables[first.table].columns
	costs := make([]float64, rows*columns)
	for _, k := range parallel {
		p := &pairs[k]
		t := &b.catalogue.tables[p.table]
		if p.u != first.u {
			t = &b.catalogue.tables[t.transposed]
		}
		if paced(8 * len(costs)) {
			return
		}
		for row := range rows {
			line := costs[row*columns:][:columns]
			for column := range line {
				if cost := t.at(int32(row), int32(column)); cost > 0 {
					line[column] = exact.SumBelow(line[column], productBelow(p.weight, cost))
				}
			}
		}
		p.weight = 0
	}
	number, least := b.add(costs, rows, columns, 1)
	b.constant.Add(least)
	b.weights.Add(1)
	first.table, first.weight = number, float64(mark(b.catalogue.tables[number].top > 0))
}
