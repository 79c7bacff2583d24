package dualtree

import "math"

// A guess is never below this share of the bound, which limits what a wrong one can do.
const leastGuess = 1.0 / 128

// Moments have the mean and the variance of each feature, for each node of a tree.
type Moments []struct{ mean, variance float64 }

// Moments are of no use if it was stopped.
func (t *Tree) Moments(stopped func() bool) Moments {
	d, poll := t.dimensions, poller{stopped: stopped}
	m := make(Moments, len(t.nodes)*d)
	for k := len(t.nodes) - 1; k >= 0 && !poll.after(4*leafSize*d); k-- {
		n := t.nodes[k]
		for j := range d {
			own, count := &m[k*d+j], 0.0
			join := func(size, mean, variance float64) {
				count += size
				share, apart := size/count, mean-own.mean
				own.mean += float64(share * apart)
				own.variance = float64((1-share)*(own.variance+float64(share*apart*apart))) + float64(share*variance)
			}
			if n.right == 0 {
				for _, p := range t.Order[n.from:n.to] {
					join(1, t.point(p)[j], 0)
				}
				continue
			}
			for _, child := range [...]int{k + 1, int(n.right)} {
				join(float64(t.nodes[child].size()), m[child*d+j].mean, m[child*d+j].variance)
			}
		}
	}
	return m
}

// guess is the root mean square of the kernel between two nodes if their points were normally distributed, but within what their bound allows.
func (s *Sampler) guess(a, b int32, bound float64) float64 {
	d, square, volume := s.dimensions, 0.0, 1.0
	other := s.Moments[int(b)*d:][:d]
	for j, own := range s.Moments[int(a)*d:][:d] {
		apart, width := own.mean-other[j].mean, 1+float64(2*(own.variance+other[j].variance))
		square, volume = square+apart*apart/width, volume*width
	}
	return min(bound, max(bound*leastGuess, bell(square)/math.Sqrt(math.Sqrt(volume))))
}
