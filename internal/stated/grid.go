package stated

import (
	"errors"
	"fmt"
	"iter"
	"math"
)

// Axes is the most that a grid has.
const Axes = 3

// A Point is a place or a step along the axes: planes, rows and columns.
type Point = [Axes]int

// A Grid is variables with the same labels, numbered row by row.
type Grid struct {
	// Size is 1 along each leading axis that the grid lacks.
	Size         Point
	Axes, Labels int
}

// N is the number of variables.
func (g Grid) N() int { return g.Size[0] * g.Size[1] * g.Size[2] }

// bits is how many a variable is lowered to.
func (g Grid) bits() float64 {
	if g.Labels > 2 {
		return float64(g.Labels)
	}
	return 1
}

// Index is the number of the variable at a place, or the difference that a step makes to it.
func (g Grid) Index(at Point) int { return (at[0]*g.Size[1]+at[1])*g.Size[2] + at[2] }

// Place is where variable u is.
func (g Grid) Place(u int) Point {
	return Point{u / g.Size[2] / g.Size[1], u / g.Size[2] % g.Size[1], u % g.Size[2]}
}

// Inside reports whether a variable is at the place.
func (g Grid) Inside(at Point) bool {
	return uint(at[0]) < uint(g.Size[0]) && uint(at[1]) < uint(g.Size[1]) && uint(at[2]) < uint(g.Size[2])
}

// Overlap yields, row by row, the range of the variables from which the step stays inside.
func (g Grid) Overlap(step Point) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		left, right := max(0, -step[2]), g.Size[2]-max(0, step[2])
		for z := max(0, -step[0]); z < g.Size[0]-max(0, step[0]) && left < right; z++ {
			for y := max(0, -step[1]); y < g.Size[1]-max(0, step[1]); y++ {
				if row := g.Index(Point{z, y, 0}); !yield(row+left, row+right) {
					return
				}
			}
		}
	}
}

// overlapSize counts the variables of [Grid.Overlap].
func (g Grid) overlapSize(step Point) float64 {
	count := 1.0
	for axis, size := range g.Size {
		count *= float64(max(0, size-max(step[axis], -step[axis])))
	}
	return count
}

// pointOf takes at most three numbers, and has lacking before them.
func pointOf(numbers []int32, lacking int) Point {
	p := Point{lacking, lacking, lacking}
	for k, x := range numbers {
		p[Axes-len(numbers)+k] = int(x)
	}
	return p
}

// Shape has the size along each axis, or is nil unless the variables are on a grid.
func (d *domains) Shape() []int {
	if d.shape == nil {
		return nil
	}
	g := d.grid()
	return g.Size[Axes-g.Axes:]
}

func (d *domains) grid() Grid {
	axes := len(d.shape) - 1
	return Grid{pointOf(d.shape[:axes], 1), axes, int(d.shape[axes])}
}

var errNoGrid = errors.New("they need variables on a grid, and the model has no shape")

func (d *domains) checkShape() error {
	if d.shape == nil {
		return nil
	}
	count := 1.0
	for _, size := range d.shape[:max(0, len(d.shape)-1)] {
		if count *= float64(size); size < 0 {
			count = math.NaN()
		}
	}
	if len(d.shape) < 2 || len(d.shape) > Axes+1 || count != float64(d.n) {
		return fmt.Errorf("the shape %v is not one to three sizes that hold %d variables, and a number of labels", d.shape[:min(len(d.shape), 8)], d.n)
	}
	if err := d.Domain(0).Check(); err != nil {
		return fmt.Errorf("a variable %w", err)
	}
	return nil
}
