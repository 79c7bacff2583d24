package program

import (
	"math"
	"slices"

	"qpbf/core/internal/model"
)

// A Certificate is the Lagrangian bound of a linear program for any multipliers of its rows. They need not be
// accurate, since the rounding of the bound itself is allowed for (Neumaier and Shcherbina 2004).
type Certificate struct {
	// Within the rows, the objective is at least Bound plus each Reduced cost times how far its variable is from the cheaper end.
	Bound   float64
	Reduced []float64

	p *Program
	// sizes bounds the sum of the sizes of each row's terms.
	sizes []float64
}

// NewCertificate has no bound yet.
func NewCertificate(p *Program) *Certificate {
	c := &Certificate{Bound: math.Inf(-1), Reduced: make([]float64, p.N()), p: p, sizes: make([]float64, p.M())}
	for u, d := range p.Domains {
		largest := float64(Largest(d))
		for _, e := range p.Columns.At(int32(u)) {
			c.sizes[e.Index] += float64(math.Abs(float64(e.Weight)) * largest)
		}
	}
	return c
}

// Certify works the bound out for domains within the program's, and returns its work. A positive multiplier is for a lower side.
func (c *Certificate) Certify(multipliers []float64, domains []model.Range) (work int64) {
	size := math.Abs(float64(c.p.Constant))
	for u, w := range c.p.Cost {
		c.Reduced[u] = float64(w)
		size += float64(math.Abs(float64(w)) * float64(Largest(domains[u])))
	}
	return c.add(multipliers, domains, float64(c.p.Constant), size)
}

// Refute is Certify for the objective 0. It shows that the rows cannot be met if the bound is then positive (Farkas 1902).
func (c *Certificate) Refute(multipliers []float64, domains []model.Range) (work int64) {
	clear(c.Reduced)
	return c.add(multipliers, domains, 0, 0)
}

func (c *Certificate) add(multipliers []float64, domains []model.Range, bound, size float64) (work int64) {
	for i, y := range multipliers {
		side := c.p.Sides[i].Lower
		if y < 0 {
			side = c.p.Sides[i].Upper
		}
		if y == 0 || max(side, -side) == Infinite {
			continue
		}
		term, entries := float64(y*float64(side)), c.p.Rows.At(int32(i))
		bound, size, work = bound+term, size+math.Abs(term)+float64(math.Abs(y)*c.sizes[i]), work+int64(len(entries))
		for _, e := range entries {
			c.Reduced[e.Index] -= float64(y * float64(e.Weight))
		}
	}
	for u, w := range c.Reduced {
		end := domains[u].Lower
		if w < 0 {
			end = domains[u].Upper
		}
		bound += float64(w * float64(end))
	}
	// No number has been through more roundings than these, each of at most 2^-53 of the size.
	roundings := float64(2*len(multipliers) + len(domains) + 8)
	if c.Bound = bound - float64(0x1p-52*roundings*size) - 0x1p-900; math.IsNaN(c.Bound) {
		c.Bound = math.Inf(-1)
	}
	return 2 * (work + int64(len(multipliers)+2*len(domains)))
}

// Clone has the bound and the reduced costs as they stand.
func (c *Certificate) Clone() *Certificate {
	clone := *c
	clone.Reduced = slices.Clone(c.Reduced)
	return &clone
}

// Least is the bound as an objective.
func (c *Certificate) Least() int64 { return int64(max(-Infinite, min(Infinite, math.Ceil(c.Bound)))) }

// Within has the values of u that allow an objective of at most the cutoff, which is at least the bound. d is its domain when that was certified.
func (c *Certificate) Within(u int32, d model.Range, cutoff int64) model.Range {
	room, w := float64(cutoff)-c.Bound+float64(0x1p-52*math.Abs(float64(cutoff))), c.Reduced[u]
	steps := float64(upwards*room) / math.Abs(w)
	switch {
	case !(steps < float64(d.Upper-d.Lower)):
	case w > 0:
		d.Upper = d.Lower + int64(steps)
	default:
		d.Lower = d.Upper - int64(steps)
	}
	return d
}
