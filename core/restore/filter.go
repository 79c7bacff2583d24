package restore

import (
	"math"
	"slices"
)

// A filter applies a kernel to the rows of an image, laid end to end. Sums that reach round the end of a row mean nothing.
// Each product is wrapped in float32, which keeps a compiler from fusing it, so that all processors agree.
type filter struct {
	// passes has two lists for a kernel that is a column times a row, and else one.
	passes [][]tap
	// reach is the distance from the kernel's first pixel to its last.
	reach   int
	between []float32
}

// A tap is a weight, so far on from the kernel's first pixel.
type tap struct {
	at     int
	weight float32
}

// newFilter takes rows that are stride apart.
func newFilter(k Kernel, stride int) *filter {
	pivot := slices.Index(k.Weights, slices.Max(k.Weights))
	var all, across, down []tap
	separable := true
	for at, w := range k.Weights {
		x, y := at%k.Width, at/k.Width
		inRow, inColumn := k.Weights[pivot-pivot%k.Width+x], k.Weights[y*k.Width+pivot%k.Width]/k.Weights[pivot]
		separable = separable && math.Abs(float64(inRow*inColumn)-w) <= 1e-6*k.Weights[pivot]
		all = append(all, tap{y*stride + x, float32(w)})
		if y == 0 {
			across = append(across, tap{x, float32(inRow)})
		}
		if x == 0 {
			down = append(down, tap{y * stride, float32(inColumn)})
		}
	}
	f := &filter{passes: [][]tap{all}, reach: (k.Height-1)*stride + k.Width - 1}
	if separable {
		f.passes = [][]tap{down, across}
	}
	for pass, taps := range f.passes {
		f.passes[pass] = slices.DeleteFunc(taps, func(t tap) bool { return math.Abs(float64(t.weight)) < 1e-9 })
	}
	return f
}

// apply sets out[p] to Σ weight·in[p + at], for each p that is more than reach before the end of in.
func (f *filter) apply(out, in []float32) {
	size := len(in) - f.reach
	if len(f.passes) == 2 {
		across := f.passes[1]
		f.between = slices.Grow(f.between[:0], len(in))[:size+across[len(across)-1].at]
		gather(f.between, in, f.passes[0])
		in = f.between
	}
	gather(out[:size], in, f.passes[len(f.passes)-1])
}

func gather(out, in []float32, taps []tap) {
	clear(out)
	for ; len(taps) >= 3; taps = taps[3:] {
		a, b, c := in[taps[0].at:][:len(out)], in[taps[1].at:][:len(out)], in[taps[2].at:][:len(out)]
		wa, wb, wc := taps[0].weight, taps[1].weight, taps[2].weight
		for p := range out {
			out[p] += float32(wa*a[p]) + float32(wb*b[p]) + float32(wc*c[p])
		}
	}
	for _, t := range taps {
		for p, value := range in[t.at:][:len(out)] {
			out[p] += float32(t.weight * value)
		}
	}
}
