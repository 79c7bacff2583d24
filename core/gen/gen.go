// Package gen makes random problems of the family in Feng, Jia and Liu's ESSP
// paper, with a chosen connectivity Cr, supermodular ratio Sr and unary
// guidance Ug. See [core.Hardness] for the three measures.
//
// The functions are in [core.Cut] form. A pair's coefficient |θ| is uniform on
// (0, 10], so its edge |c| is uniform on (0, 5], in steps of 1/4096 that let
// energies add up without rounding. Cr and Sr are the nearest that a whole
// number of edges allows, and Ug is met to nine digits or more. The same
// options give the same problem on every platform.
package gen

import (
	"fmt"
	"math"
	"strconv"

	"qpbf/core"
)

// The largest problem that is made, so that a slip in the size is an error and
// does not exhaust the memory.
const (
	maxVariables = 50_000_000
	maxPairs     = 500_000_000
)

// RandomOptions describe a problem on a random graph.
type RandomOptions struct {
	// N is the number of variables.
	N int
	// Connectivity is Cr, from 0 to 1. From (N-1)/N up, every pair is joined.
	Connectivity float64
	// Supermodular is Sr, from 0 to 1, and Unary is Ug, from 0 up.
	Supermodular, Unary float64
	// Seed picks a series of problems, and Index one of the series.
	Seed, Index uint64
}

// Random makes a problem whose graph is drawn evenly from all those of its
// connectivity. Time and memory grow with n + m, however sparse it is.
func Random(o RandomOptions) (*core.Problem, error) {
	if o.N < 1 || o.N > maxVariables {
		return nil, fmt.Errorf("the number of variables must be from 1 to %d, not %d", maxVariables, o.N)
	}
	if err := checkShare("connectivity", o.Connectivity); err != nil {
		return nil, err
	}
	n := float64(o.N)
	m := min(math.Round(o.Connectivity*n*n/2), n*(n-1)/2)
	if m > maxPairs {
		return nil, fmt.Errorf("%d variables at connectivity %v make %.0f pairs, more than the limit of %d", o.N, o.Connectivity, m, maxPairs)
	}
	terms := terms{o.Supermodular, o.Unary, o.Seed, o.Index}
	if err := terms.check(o.N, int(m)); err != nil {
		return nil, err
	}
	rng := terms.rand()
	shape := fmt.Sprintf("n%d-cr%s", o.N, decimal(o.Connectivity))
	return terms.problem(randomGraph(o.N, int(m), rng), shape, o.Connectivity, rng)
}

// GridOptions describe a problem on a 4-connected grid.
type GridOptions struct {
	// Width and Height count the variables. A height of 1 gives a chain.
	Width, Height int
	// Supermodular is Sr, from 0 to 1, and Unary is Ug, from 0 up.
	Supermodular, Unary float64
	// Seed picks a series of problems, and Index one of the series.
	Seed, Index uint64
}

// Grid makes a problem whose variables are an image's pixels, row by row.
func Grid(o GridOptions) (*core.Problem, error) {
	if o.Width < 1 || o.Height < 1 || o.Width > maxVariables/o.Height {
		return nil, fmt.Errorf("a grid must have from 1 to %d variables, not %d×%d", maxVariables, o.Width, o.Height)
	}
	n := o.Width * o.Height
	m := 2*n - o.Width - o.Height
	terms := terms{o.Supermodular, o.Unary, o.Seed, o.Index}
	if err := terms.check(n, m); err != nil {
		return nil, err
	}
	shape := fmt.Sprintf("grid%dx%d", o.Width, o.Height)
	p, err := terms.problem(gridGraph(o.Width, o.Height), shape, 2*float64(m)/(float64(n)*float64(n)), terms.rand())
	if err != nil {
		return nil, err
	}
	p.Source.Width, p.Source.Height = o.Width, o.Height
	return p, nil
}

func checkShare(name string, share float64) error {
	if !(share >= 0 && share <= 1) {
		return fmt.Errorf("the %s must be from 0 to 1, not %v", name, share)
	}
	return nil
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
