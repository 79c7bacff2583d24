package stated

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
	pairs := &weighted{sum: s, plain: s.plain(costs, t.OffsetWeights.Summary())}
	for o := range t.Steps() {
		shift, last := t.grid.Index(o.Step), o.Weights.Len()-1
		pairs.weights = o.Weights
		for from, to := range t.grid.Overlap(o.Step) {
			first, second := values[from:to], values[from+shift:to+shift]
			for k := 0; k < len(first); k++ {
				if freeIfEqual && first[k] == second[k] {
					k += equalPrefix(first[k+1:], second[k+1:])
				} else {
					pairs.add(t.Table.At(int(first[k]), int(second[k]), labels), min(from+k, last))
				}
			}
		}
		pairs.flush()
	}
	if !t.EdgeTables.Absent() {
		s.addPicked(t.EdgeTables, len(t.Edges)/2, func(at []int, first int) { pickEntries(at, first, t.Edges[2*first:], values, labels) })
		return
	}
	pairs.weights, pairs.plain = t.EdgeWeights, s.plain(costs, t.EdgeWeights.Summary())
	for k := range len(t.Edges) / 2 {
		if a, b := values[t.Edges[2*k]], values[t.Edges[2*k+1]]; a != b || !freeIfEqual {
			pairs.add(t.Table.At(int(a), int(b), labels), k)
		}
	}
	pairs.flush()
}

// pickEntries says which entries of their tables the edges from the first on have.
func pickEntries(at []int, first int, ends []int32, values []int64, labels int) {
	size := labels * labels
	for k, table := 0, first*size; k < len(at); k, table = k+1, table+size {
		at[k] = table + int(values[ends[2*k]])*labels + int(values[ends[2*k+1]])
	}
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
