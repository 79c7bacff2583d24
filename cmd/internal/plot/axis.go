package plot

import (
	"math"
	"strconv"
	"strings"

	gonum "gonum.org/v1/plot"
)

// padding is the share of an axis that is left empty at each end.
const padding = 0.04

func linearAxis(a *gonum.Axis) {
	pad := padding * (a.Max - a.Min)
	// Equal energies, or ones that differ by rounding alone, get a range around them.
	if size := max(math.Abs(a.Min), math.Abs(a.Max)); size < 1e-290 {
		pad = 1
	} else if pad < 1e-13*size {
		pad = padding * size
	}
	a.Min, a.Max = a.Min-pad, a.Max+pad
	a.Tick.Marker = gonum.TickerFunc(linearTicks)
}

// linearTicks labels three to eight multiples of 1, 2 or 5 times a power of ten.
// The library's own choice often leaves an end of the axis bare.
func linearTicks(low, high float64) []gonum.Tick {
	const most = 7.5
	exponent := math.Floor(math.Log10((high - low) / most))
	var gap float64
	for _, factor := range []float64{1, 2, 5, 10} {
		if gap = factor * math.Pow(10, exponent); (high-low)/gap <= most {
			break
		}
	}
	var ticks []gonum.Tick
	for k := math.Ceil(low / gap); k*gap <= high; k++ {
		ticks = append(ticks, gonum.Tick{Value: k * gap, Label: roundedTo(k*gap, int(exponent))})
	}
	return ticks
}

// roundedTo spells value without the digits below 10^exponent.
func roundedTo(value float64, exponent int) string {
	if value == 0 {
		return "0"
	}
	digits := int(math.Floor(math.Log10(math.Abs(value)))) - exponent + 1
	value = number(strconv.FormatFloat(value, 'g', max(digits, 1), 64))
	notation := byte('f')
	if size := math.Abs(value); size < 1e-5 || size >= 1e9 {
		notation = 'e'
	}
	return minus(strconv.FormatFloat(value, notation, -1, 64))
}

func minus(text string) string { return strings.ReplaceAll(text, "-", "−") }

// timeAxis is logarithmic, and spans at least two labels.
func timeAxis(a *gonum.Axis) {
	a.Min, a.Max = a.Min/1.3, a.Max*1.5
	if a.Max < 30*a.Min {
		a.Min = math.Pow(10, math.Floor(math.Log10(a.Min)))
		a.Max = max(a.Max, 11*a.Min)
	}
	a.Scale, a.Tick.Marker = gonum.LogScale{}, gonum.TickerFunc(decadeTicks)
}

// decadeTicks labels the powers of ten, or some of them when there are many.
func decadeTicks(low, high float64) []gonum.Tick {
	first, last := int(math.Floor(math.Log10(low))), int(math.Ceil(math.Log10(high)))
	every := 1 + (last-first)/10
	var ticks []gonum.Tick
	for exponent := first; exponent <= last; exponent++ {
		for factor := 1.0; factor < 10; factor++ {
			tick := gonum.Tick{Value: factor * math.Pow10(exponent)}
			if factor == 1 && exponent%every == 0 {
				tick.Label = roundedTo(tick.Value, exponent)
			}
			if low*(1-1e-9) <= tick.Value && tick.Value <= high && (factor == 1 || every == 1) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// gapScale is logarithmic above its value and linear below, so it has room for a gap of 0.
type gapScale float64

func (s gapScale) Normalize(low, high, x float64) float64 {
	warp := func(x float64) float64 { return math.Asinh(3 * x / float64(s)) }
	return (warp(x) - warp(low)) / (warp(high) - warp(low))
}

func gapAxis(a *gonum.Axis) {
	const finest = 0.01
	a.Min, a.Max = -finest/10, max(1.3*a.Max, 12*finest)
	a.Scale = gapScale(finest)
	a.Tick.Marker = gonum.TickerFunc(func(_, high float64) []gonum.Tick {
		return append([]gonum.Tick{{Label: "0"}}, decadeTicks(finest, high)...)
	})
}
