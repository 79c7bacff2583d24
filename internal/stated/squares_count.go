package stated

import "math"

// sampledColumns is how many variables show how many pairs a sparse matrix makes.
const sampledColumns = 256

func (t *Squares) count(l *lowering) {
	bits := t.grid.bits()
	l.size.Pairs += t.pairs()*bits*bits + float64(t.grid.N())*bits*(bits-1)/2
}

// pairs counts the pairs of variables that share a row, of which some may cancel. For a sparse matrix it goes by a sample.
func (t *Squares) pairs() float64 {
	n := t.grid.N()
	all := float64(n) * float64(n-1) / 2
	if len(t.Targets) > 0 && t.Starts == nil {
		return all
	}
	count := t.sparsePairs()
	if t.KernelShape != nil {
		// Along an axis, two variables share a row if they are nearer than the kernel is long.
		within := 1.0
		for axis, size := range t.grid.Size {
			reach := float64(min(size, t.Extent().Size[axis]) - 1)
			within *= float64(size)*(2*reach+1) - reach*(reach+1)
		}
		count += (within - float64(n)) / 2
	}
	return min(count, all)
}

func (t *Squares) sparsePairs() float64 {
	n := t.grid.N()
	if len(t.Indices) == 0 {
		return 0
	}
	// A prime stride does not fall in step with the rows of a grid.
	const stride = 2147483647
	samples, rows := min(n, sampledColumns), map[int32][]int32{}
	sampled := make([]bool, n)
	for k := range int64(samples) {
		sampled[k*stride%int64(n)] = true
	}
	for i := range t.Targets {
		_, variables := t.Row(i)
		for _, u := range variables {
			if sampled[u] {
				rows[u] = append(rows[u], int32(i))
			}
		}
	}
	ends, seenBy := 0, make([]int32, n)
	for u, own := range rows {
		seenBy[u] = u + 1
		for _, i := range own {
			_, variables := t.Row(int(i))
			for _, v := range variables {
				ends += int(mark(seenBy[v] != u+1))
				seenBy[v] = u + 1
			}
		}
	}
	return math.Round(float64(ends) / 2 * float64(n) / float64(samples))
}

// products counts those of two entries of one row.
func (t *Squares) products() (count float64) {
	if t.KernelShape != nil {
		taps := 1.0
		for axis, size := range t.Extent().Size {
			taps *= float64(min(size, t.grid.Size[axis]))
		}
		count = float64(t.grid.N()) * taps * taps / 2
	}
	for i := range t.Targets {
		entries, _ := t.Row(i)
		count += float64(len(entries)) * float64(len(entries)) / 2
	}
	return count
}
