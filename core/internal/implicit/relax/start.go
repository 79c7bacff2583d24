package relax

import "math/rand/v2"

// The values start up to this far from the middle, to break ties.
const jitter = 0.02

// scatter puts the values near the middle.
func (r *Relaxation) scatter(rng *rand.Rand) {
	seed := rng.Uint64()
	r.Pass(func(_, from, to int) {
		source := rand.NewPCG(seed, uint64(from))
		for cell, u := range r.Variables(from, to) {
			if r.x[cell] = float32(int64(source.Uint64())) * float32(jitter/(1<<63)); r.fixed(u) {
				r.x[cell] = float32(r.Allowed(u, 0)) - r.middle
			}
		}
	})
	copy(r.ahead, r.x)
}

// Concave reports whether some square is negative, so that where a run ends depends on where it starts.
func (r *Relaxation) Concave() bool {
	return r.Convolution != nil && r.Convolution.Weight < 0 || r.squares != nil && r.squares.concave != nil
}

// Restart forgets the values. It leans towards one of the negative squares of a matrix, or against it, since each is least at its own ends.
func (r *Relaxation) Restart(rng *rand.Rand) {
	if r.scatter(rng); r.squares == nil || r.squares.concave == nil {
		return
	}
	weights := make([]float32, len(r.Weights))
	weights[r.squares.concave[rng.IntN(len(r.squares.concave))]] = 2 * r.middle * (rng.Float32() - 0.5)
	r.Pass(func(thread, from, to int) {
		lean := r.scratch[thread][:to-from]
		clear(lean)
		r.Squares.AddTransposed(lean, weights, from)
		for k, step := range r.step[from:to] {
			if step > 0 {
				r.x[from+k] += lean[k] / 2
			}
		}
	})
	copy(r.ahead, r.x)
}
