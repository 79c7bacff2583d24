package convex

import (
	"math"
	"slices"

	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
)

const (
	// So many variables are sampled, and of each row at most longestSample pairs.
	sampled, longestSample = 31, 2048
	// Chance leaves so few of the cosines negative about once in 2,000 times.
	mostNegative = 6
)

// A likeness says how much the two ends of a heavy pair are coupled alike to the other variables.
// In a sum of squares ‖Ax-b‖² they are, since the pair's weight is the product of two columns of A.
// With independent weights both measures are about 0. No flipping changes them, nor does the unit of the weights.
type likeness struct {
	// cosine is between the two rows, signed by the pair's weight. Near 1, a swap of the two hardly moves any field.
	cosine float64
	// skewness is about that of the eigenvalues. If A is random, it is the root of its columns over its rows.
	skewness float64
}

// sampleLikeness looks at the first third of the variables, whose rows are the most complete. It is 0 where chance could explain it.
func sampleLikeness(g *view.Graph) likeness {
	largest, _, _ := g.PairSizes()
	unit := math.Copysign(largest, g.Coupling(1))
	var cosines, skews [sampled]float64
	for k := range sampled {
		at := likenessAt(g, place(k, g.N()/3), unit)
		cosines[k], skews[k] = at.cosine, at.skewness
	}
	like := likeness{median(cosines[:]), median(skews[:])}
	if cosines[mostNegative] < 0 {
		return likeness{}
	}
	return like
}

// likenessAt takes the heaviest pair in the first half of u's row, which leaves the second half to compare.
// A stored weight over unit has the sign of its coupling.
func likenessAt(g *view.Graph, u int, unit float64) likeness {
	_, weights := g.Row(u)
	if weights = weights[:min(len(weights), longestSample)]; len(weights) < 2 {
		return likeness{}
	}
	at := heaviest(weights[:len(weights)/2])
	pair := weights[at] / unit
	if pair == 0 {
		return likeness{}
	}
	var squares float64
	for _, w := range weights {
		squares += float64((w / unit) * (w / unit))
	}
	length, cosine := math.Sqrt(squares/float64(len(weights))*2*float64(g.M())/float64(g.N())), rowCosine(g, u, at, unit)
	return likeness{cosine * math.Copysign(1, pair), cosine * length / pair}
}

// rowCosine compares u with the neighbour at a place in its row, on the variables above both.
func rowCosine(g *view.Graph, u, at int, unit float64) float64 {
	mine, myWeights := g.Row(u)
	theirs, theirWeights := g.Row(int(mine[at]))
	var product, mySquares, theirSquares float64
	for i, j := at+1, 0; (i < len(mine) || j < len(theirs)) && max(i-at, j) < longestSample; {
		var a, b float64
		takeMine := j == len(theirs) || i < len(mine) && mine[i] <= theirs[j]
		if i == len(mine) || j < len(theirs) && theirs[j] <= mine[i] {
			b, j = theirWeights[j]/unit, j+1
		}
		if takeMine {
			a, i = myWeights[i]/unit, i+1
		}
		product, mySquares, theirSquares = product+float64(a*b), mySquares+float64(a*a), theirSquares+float64(b*b)
	}
	if lengths := math.Sqrt(mySquares * theirSquares); lengths > 0 {
		return product / lengths
	}
	return 0
}

func heaviest(weights []float64) (at int) {
	for k, w := range weights {
		if math.Abs(w) > math.Abs(weights[at]) {
			at = k
		}
	}
	return at
}

// typical is the median of a measure over a sample of n variables.
func typical(n int, measure func(u int) float64) float64 {
	var values [sampled]float64
	for k := range values {
		values[k] = measure(place(k, n))
	}
	return median(values[:])
}

// place draws sample k from its own stretch of n variables. Even steps could follow the border of a grid.
func place(k, n int) int {
	return int((uint64(k)*uint64(n) + random.Scatter(uint64(k))>>32%uint64(n)) / sampled)
}

// median sorts the values.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
