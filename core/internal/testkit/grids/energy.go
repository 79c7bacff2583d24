package grids

import (
	"math"
	"math/big"
	"slices"
)

// precision holds every sum of a test without rounding.
const precision = 2000

func exactly(factors ...float64) *big.Float {
	product := new(big.Float).SetPrec(precision).SetInt64(1)
	for _, w := range factors {
		product.Mul(product, big.NewFloat(w))
	}
	return product
}

// shifted is the variable that is a step away from u, or -1 outside the shape.
func shifted(shape []int, u int, step func(axis int) int) int {
	v, stride := 0, 1
	for axis, size := range slices.Backward(shape) {
		at := u/stride%size + step(axis)
		if at < 0 || at >= size {
			return -1
		}
		v, stride = v+at*stride, stride*size
	}
	return v
}

// Energy adds up the terms as the manual defines them, and rounds once. It shares no code with the product.
func (a Arrays) Energy(x []int64) float64 {
	_, _, labels := a.Shape()
	total, sum := exactly(0), 0.0
	for _, w := range a["constant"].Numbers {
		total.Add(total, exactly(w))
	}
	for u, label := range x {
		total.Add(total, exactly(a["unary"].Numbers[u*labels+int(label)]))
		sum += float64(label)
	}
	if sides := a["volume"].Numbers; sides != nil && (sum < slices.Min(sides) || sum > slices.Max(sides)) {
		return math.Inf(1)
	}
	a.eachPair(x, func(w, cost float64) {
		if w != 0 {
			total.Add(total, exactly(w, cost))
		}
	})
	a.eachSquare(x, func(w float64, residual *big.Float) {
		total.Add(total, residual.Mul(residual, residual).Mul(residual, exactly(w)))
	})
	energy, _ := total.Float64()
	return energy
}

func (a Arrays) eachPair(x []int64, add func(w, cost float64)) {
	shape, n, labels := a.Shape()
	cost := func(u, v int) float64 {
		if table := a["table"].Numbers; table != nil {
			return table[int(x[u])*labels+int(x[v])]
		}
		return float64(min(1, max(x[u]-x[v], x[v]-x[u])))
	}
	offsets, weights := a["offsets"].Numbers, a["offset_weights"]
	for k := range len(offsets) / len(shape) {
		for u := range n {
			if v := shifted(shape, u, func(axis int) int { return int(offsets[k*len(shape)+axis]) }); v >= 0 && len(weights.Shape) > 1 {
				add(weights.Numbers[k*n+u], cost(u, v))
			} else if v >= 0 {
				add(weights.Numbers[k], cost(u, v))
			}
		}
	}
	for k, ends := 0, a["edges"].Numbers; 2*k < len(ends); k++ {
		if u, v, tables := int(ends[2*k]), int(ends[2*k+1]), a["edge_tables"].Numbers; tables != nil {
			add(1, tables[(k*labels+int(x[u]))*labels+int(x[v])])
		} else {
			add(a["edge_weights"].Numbers[k], cost(u, v))
		}
	}
	features := a["features"]
	for p := 0; p < n && features.Shape != nil; p++ {
		for q, d := p+1, features.Shape[len(features.Shape)-1]; q < n; q++ {
			var coupling float64
			for k, w := range a["feature_weights"].Numbers {
				var distance float64
				for j := range d {
					distance = math.Hypot(distance, features.Numbers[(k*n+p)*d+j]-features.Numbers[(k*n+q)*d+j])
				}
				coupling += w * math.Exp(-distance*distance/2)
			}
			add(coupling, cost(p, q))
		}
	}
}

func (a Arrays) eachSquare(x []int64, add func(w float64, residual *big.Float)) {
	shape, n, _ := a.Shape()
	weight := func(name string, i int) float64 {
		if weights := a[name].Numbers; weights != nil {
			return weights[i]
		}
		return 1
	}
	kernel := a["kernel"]
	for u, target := range a["kernel_target"].Numbers {
		residual := exactly(-target)
		for tap, w := range kernel.Numbers {
			v := shifted(shape, u, func(axis int) int {
				at := tap
				for _, size := range kernel.Shape[axis+1:] {
					at /= size
				}
				return at%kernel.Shape[axis] - kernel.Shape[axis]/2
			})
			if v >= 0 && x[v] != 0 {
				residual.Add(residual, exactly(w, float64(x[v])))
			}
		}
		add(weight("kernel_weight", 0), residual)
	}
	for i, target := range a["matrix_target"].Numbers {
		residual, starts := exactly(-target), a["matrix_indptr"].Numbers
		for u := 0; u < n && starts == nil; u++ {
			residual.Add(residual, exactly(a["matrix"].Numbers[i*n+u], float64(x[u])))
		}
		for k := 0; starts != nil && k < int(starts[i+1]-starts[i]); k++ {
			at := int(starts[i]) + k
			residual.Add(residual, exactly(a["matrix_data"].Numbers[at], float64(x[int(a["matrix_indices"].Numbers[at])])))
		}
		add(weight("matrix_weights", i), residual)
	}
}

// Minimum tries every labeling.
func (a Arrays) Minimum() float64 {
	_, n, labels := a.Shape()
	x, lowest := make([]int64, n), math.Inf(1)
	for {
		lowest = min(lowest, a.Energy(x))
		u := 0
		for ; u < n && x[u] == int64(labels-1); u++ {
			x[u] = 0
		}
		if u == n {
			return lowest
		}
		x[u]++
	}
}
