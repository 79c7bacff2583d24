package kernel

import (
	"math"
	"unsafe"
)

// Rank is the length of the vectors that stand for spins in a semidefinite relaxation.
const Rank = 64

// A Vector is also a block of so many numbers. The kernels on vectors never fuse
// a product with a sum, which Go could not imitate in single precision.
type Vector = [Rank]float32

// Vectors is a view of the numbers as whole blocks.
func Vectors(numbers []float32) []Vector {
	return unsafe.Slice((*Vector)(unsafe.Pointer(unsafe.SliceData(numbers))), len(numbers)/Rank)
}

// A Link is a weight on one of some vectors.
type Link = struct {
	Node   int32
	Weight float32
}

// Combine sets each of out to a weighted sum of vectors. Its links end at the
// place that ends gives, and their number is even. The first begin at from.
func Combine(out, vectors []Vector, ends []int32, links []Link, from int32) {
	if len(out) == 0 {
		return
	}
	_ = links[:ends[len(out)-1]]
	combineActive(out, vectors, ends, links, from)
}

func combineGeneric(out, vectors []Vector, ends []int32, links []Link, at int32) {
	for u := range out {
		var sums [2]Vector
		for ; at < ends[u]; at++ {
			setScaled(&sums[at&1], &sums[at&1], &vectors[links[at].Node], links[at].Weight)
		}
		setScaled(&out[u], &sums[0], &sums[1], 1)
	}
}

func setScaled(v, a, b *Vector, scale float32) {
	for k := range v {
		v[k] = a[k] + float32(b[k]*scale)
	}
}

// total adds halves, as vector registers do.
func total(v *Vector) float32 {
	for half := Rank / 2; half > 0; half /= 2 {
		for k := range half {
			v[k] += v[k+half]
		}
	}
	return v[0]
}

func inner(v, other *Vector) float32 {
	var products Vector
	for k := range v {
		products[k] = float32(v[k] * other[k])
	}
	return total(&products)
}

// A NormConstraint keeps the squared length of a weighted sum of vectors on one side of a number.
type NormConstraint = struct {
	// Links is the number of its links, which is not 0.
	Links int32
	Side  float32
	// Updated is the next multiplier in the method of multipliers:
	// Multiplier + Penalty·(Side - Square), held between Least and Most.
	Multiplier, Penalty, Least, Most float32
	Square, Updated                  float32
}

// Augment adds the terms of an augmented Lagrangian to a gradient. It sets Square and
// Updated of each constraint, and takes Updated times weight times the sum from the gradient at each of its links.
func Augment(gradient, vectors []Vector, constraints []NormConstraint, links []Link) {
	if len(constraints) > 0 {
		augmentActive(gradient, vectors, constraints, links)
	}
}

func augmentGeneric(gradient, vectors []Vector, constraints []NormConstraint, links []Link) {
	for k := range constraints {
		b := &constraints[k]
		own := links[:b.Links]
		links = links[b.Links:]
		var sum Vector
		for _, l := range own {
			setScaled(&sum, &sum, &vectors[l.Node], l.Weight)
		}
		b.Square = inner(&sum, &sum)
		b.Updated = min(max(b.Multiplier+float32(b.Penalty*(b.Side-b.Square)), b.Least), b.Most)
		if b.Updated == 0 {
			continue
		}
		for _, l := range own {
			setScaled(&gradient[l.Node], &gradient[l.Node], &sum, -float32(b.Updated*l.Weight))
		}
	}
}

// AddScaled sets out to a + scale·b. There is one scale for all vectors, or one for each.
func AddScaled(out, a, b []Vector, scales ...float32) {
	stride := min(1, len(scales)-1)
	_, _, _ = a[len(out)-1], b[len(out)-1], scales[stride*(len(out)-1)]
	addScaledActive(out, a, b, scales, stride)
}

func addScaledGeneric(out, a, b []Vector, scales []float32, stride int) {
	for u := range out {
		setScaled(&out[u], &a[u], &b[u], scales[u*stride])
	}
}

// Dots sets each of out to the inner product of two vectors.
func Dots(out []float32, a, b []Vector) {
	_, _ = a[len(out)-1], b[len(out)-1]
	dotsActive(out, a, b)
}

func dotsGeneric(out []float32, a, b []Vector) {
	for u := range out {
		out[u] = inner(&a[u], &b[u])
	}
}

// Dot is the sum of the inner products.
func Dot(a, b []Vector) float32 {
	_ = b[len(a)-1]
	return dotActive(a, b)
}

func dotGeneric(a, b []Vector) float32 {
	var sums Vector
	for u := range a {
		for k := range sums {
			sums[k] += float32(a[u][k] * b[u][k])
		}
	}
	return total(&sums)
}

// A place's tag is its number, which must be below MostPlaces, plus Closed if [Peak] should pass it over.
const (
	MostPlaces       = 1 << 12
	Closed     int32 = math.MinInt32
)

// Peak sets out to a + scale·b, and finds an open place where that is about the largest in size.
func Peak(out, a, b []Vector, scale float32, tags []int32) (place int32) {
	_, _, _ = a[len(out)-1], b[len(out)-1], tags[Rank*len(out)-1]
	return peakActive(out, a, b, scale, tags) & (MostPlaces - 1)
}

func peakGeneric(out, a, b []Vector, scale float32, tags []int32) int32 {
	key := Closed
	for u := range out {
		setScaled(&out[u], &a[u], &b[u], scale)
		for k, value := range out[u] {
			key = max(key, int32(math.Float32bits(value)&(1<<31-MostPlaces))|tags[Rank*u+k])
		}
	}
	return key
}
