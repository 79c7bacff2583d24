package gen

import (
	"math/rand/v2"
	"slices"
)

// A graph is the rows of a function, without their weights.
type graph struct {
	start []int
	other []int32
}

func gridGraph(width, height int) graph {
	n := width * height
	g := graph{make([]int, n+1), make([]int32, 0, 2*n)}
	for u := range n {
		if (u+1)%width != 0 {
			g.other = append(g.other, int32(u+1))
		}
		if u+width < n {
			g.other = append(g.other, int32(u+width))
		}
		g.start[u+1] = len(g.other)
	}
	return g
}

// randomGraph draws m of the possible pairs, which are numbered row by row.
func randomGraph(n, m int, rng *rand.Rand) graph {
	g := graph{make([]int, n+1), make([]int32, 0, m)}
	u, rowEnd := 0, uint64(n-1)
	sample(uint64(m), uint64(n)*uint64(n-1)/2, rng, func(pair uint64) {
		for pair >= rowEnd {
			u++
			g.start[u] = len(g.other)
			rowEnd += uint64(n - 1 - u)
		}
		g.other = append(g.other, int32(n-int(rowEnd-pair)))
	})
	for u++; u <= n; u++ {
		g.start[u] = m
	}
	return g
}

// sample visits count of the numbers below total, ascending. All sets are as likely.
func sample(count, total uint64, rng *rand.Rand, visit func(uint64)) {
	// Beyond this, sorting a few draws is cheaper than considering every number.
	const sparse = 16
	if count >= total/sparse {
		sift(count, total, rng, visit)
		return
	}
	draws := make([]uint64, 0, count+count/8+1)
	for uint64(len(draws)) < count {
		for len(draws) < cap(draws) {
			draws = append(draws, rng.Uint64N(total))
		}
		slices.Sort(draws)
		draws = slices.Compact(draws)
	}
	sift(count, uint64(len(draws)), rng, func(k uint64) { visit(draws[k]) })
}

// sift is sample in time linear in total (Knuth's selection sampling).
func sift(count, total uint64, rng *rand.Rand, visit func(uint64)) {
	for k := uint64(0); count > 0; k++ {
		if left := total - k; count == left || rng.Uint64N(left) < count {
			visit(k)
			count--
		}
	}
}
