package restore

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"qpbf/internal/portable"
)

// MaxKernel is the most pixels that a kernel has along a side.
const MaxKernel = 255

// A Kernel is what a blur makes of one point, row by row. Only the ratios of its weights matter.
// Along an even side, the point lies on the earlier of the two middle pixels.
type Kernel struct {
	Width, Height int
	Weights       []float64
}

// Square returns a kernel of width × width pixels, from 1 to [MaxKernel]. It is a Gaussian
// with the standard deviation sigma, or a box if that is 0.
func Square(width int, sigma float64) (Kernel, error) {
	if width < 1 || width > MaxKernel || !(sigma >= 0) {
		return Kernel{}, fmt.Errorf("a kernel needs a width from 1 to %d and a deviation of at least 0, not %d and %v", MaxKernel, width, sigma)
	}
	profile := slices.Repeat([]float64{1}, width)
	for k := range profile {
		// The excess over the middle pixels' keeps them at 1, however small sigma is.
		if excess := (2*k+1-width)*(2*k+1-width) - (1 - width%2); excess > 0 && sigma > 0 {
			profile[k] = portable.Exp(max(-float64(excess)/(8*sigma*sigma), -300))
		}
	}
	k := Kernel{Width: width, Height: width}
	for _, down := range profile {
		for _, across := range profile {
			k.Weights = append(k.Weights, down*across)
		}
	}
	return k, nil
}

// Check says why the kernel is no blur.
func (k Kernel) Check() error {
	switch {
	case min(k.Width, k.Height) < 1 || max(k.Width, k.Height) > MaxKernel:
		return fmt.Errorf("the kernel has %d×%d weights, but a side must have from 1 to %d", k.Width, k.Height, MaxKernel)
	case len(k.Weights) != k.Width*k.Height:
		return fmt.Errorf("%d weights do not make a kernel of %d×%d", len(k.Weights), k.Width, k.Height)
	case slices.ContainsFunc(k.Weights, func(w float64) bool { return math.IsNaN(w) || math.Abs(w) > 1e100 }):
		return errors.New("a weight of the kernel is not a number, or is huge")
	}
	// A measured kernel may dip below 0, but one that all but cancels finds edges.
	size := 0.0
	for _, w := range k.Weights {
		size += math.Abs(w)
	}
	if !(k.sum() > size/100) {
		return errors.New("the kernel's weights must add up to well above 0")
	}
	return nil
}

func (k Kernel) sum() (sum float64) {
	for _, w := range k.Weights {
		sum += w
	}
	return sum
}

// gathering turns the kernel round and gives it odd sides, so that it says what one blurred pixel gathers from those about it.
// Its weights add up to 1.
func (k Kernel) gathering() Kernel {
	turned, sum := Kernel{Width: k.Width | 1, Height: k.Height | 1}, k.sum()
	turned.Weights = make([]float64, turned.Width*turned.Height)
	for at, w := range k.Weights {
		turned.Weights[(k.Height-1-at/k.Width)*turned.Width+k.Width-1-at%k.Width] = w / sum
	}
	return turned
}

// integers scales and rounds the kernel. The integers are as small as keeps the error of a blurred pixel under that
// of a shade of grey, and rings of zeros are dropped.
func (k Kernel) integers() Kernel {
	const shades = 256
	peak, sum := slices.Max(k.Weights), k.sum()
	rounded := Kernel{k.Width, k.Height, make([]float64, len(k.Weights))}
	for top := math.Ceil(2 * shades * peak / sum); ; top = math.Ceil(top * 1.25) {
		// Errors of either sign add up as noise does, but the tails that round to 0 are all lost.
		var squares, drift float64
		for at, w := range k.Weights {
			scaled := float64(w / peak * top)
			rounded.Weights[at] = math.Round(scaled)
			miss := rounded.Weights[at] - scaled
			squares, drift = squares+float64(miss*miss), drift+miss
		}
		if shades*max(2*math.Sqrt(squares), math.Abs(drift)) <= rounded.sum() {
			return rounded.trimmed()
		}
	}
}

// trimmed drops rows and columns of zeros, as many from one end as from the other.
func (k Kernel) trimmed() Kernel {
	left, top := k.Width/2, k.Height/2
	for at, w := range k.Weights {
		if x, y := at%k.Width, at/k.Width; w != 0 {
			left, top = min(left, x, k.Width-1-x), min(top, y, k.Height-1-y)
		}
	}
	inner := Kernel{Width: k.Width - 2*left, Height: k.Height - 2*top}
	for y := range inner.Height {
		inner.Weights = append(inner.Weights, k.Weights[(top+y)*k.Width+left:][:inner.Width]...)
	}
	return inner
}
