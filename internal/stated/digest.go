package stated

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"hash/maphash"
	"math"

	"qpbf/core"
)

// processSeed is for hashes that never leave this process.
var processSeed = maphash.MakeSeed()

// A Digest is the SHA-256 of numbers and texts. Stored digests rest on what it makes of them.
type Digest struct {
	hash    hash.Hash
	waiting []byte
}

// NewDigest starts one of nothing.
func NewDigest() *Digest { return &Digest{hash: sha256.New()} }

// Add takes numbers, and does not tell 0 from -0.
func (d *Digest) Add(numbers ...float64) {
	const batch = 1 << 14
	for _, x := range numbers {
		if d.waiting = binary.LittleEndian.AppendUint64(d.waiting, math.Float64bits(x+0)); len(d.waiting) >= batch {
			d.flush()
		}
	}
}

func (d *Digest) flush() {
	d.hash.Write(d.waiting)
	d.waiting = d.waiting[:0]
}

// Write takes bytes, and never fails.
func (d *Digest) Write(data []byte) (int, error) {
	d.flush()
	return d.hash.Write(data)
}

// Sum is the digest of all that it has taken.
func (d *Digest) Sum() [sha256.Size]byte {
	d.flush()
	return [sha256.Size]byte(d.hash.Sum(nil))
}

// AddFunction takes the terms of f.
func (d *Digest) AddFunction(f *core.Function) {
	d.Add(float64(f.N()), f.Constant())
	if f.M() > 0 {
		d.Add(float64(f.Form()))
	}
	for u, a := range f.Linear() {
		others, weights := f.Row(u)
		d.Add(a, float64(len(others)))
		for k, v := range others {
			d.Add(float64(v), weights[k])
		}
	}
}

// AddRows takes their sides and terms, and not their names.
func (d *Digest) AddRows(rows []core.Constraint) {
	for _, row := range rows {
		d.Add(row.Lower, row.Upper)
		d.addTerms(row.Terms)
	}
}

// AddArrays takes the names and the numbers of those that count.
func (d *Digest) AddArrays(arrays []Array, counts func(Array) bool) {
	for _, a := range arrays {
		if counts(a) {
			d.addText(a.Name)
			d.Add(float64(a.Numbers.Len()))
			for k := range a.Numbers.Len() {
				d.Add(a.Numbers.At(k))
			}
		}
	}
}

func (d *Digest) addTerms(terms []core.Term) {
	d.Add(float64(len(terms)))
	for _, t := range terms {
		d.Add(float64(t.Variable), t.Weight)
	}
}

func (d *Digest) addText(text string) {
	d.Add(float64(len(text)))
	d.waiting = append(d.waiting, text...)
}

func (d *Digest) addAssignments(list ...core.Assignment) {
	d.Add(float64(len(list)))
	for _, a := range list {
		d.Add(float64(a.Variable), float64(a.Value))
	}
}

// addLowering takes the restrictions that a lowering made, and what its bits stand for.
func (d *Digest) addLowering(p *core.Problem) {
	d.Add(float64(len(p.Constraints)), float64(len(p.Forbidden)), float64(len(p.Source.Encoding)), float64(len(p.Source.Hidden)))
	d.AddRows(p.Constraints)
	for _, c := range p.Forbidden {
		d.addAssignments(c[:]...)
	}
	for _, v := range p.Source.Encoding {
		d.Add(float64(v.Lowest))
		d.addTerms(v.Bits)
	}
	for _, h := range p.Source.Hidden {
		d.Add(h.Weight, float64(h.Least))
		d.addAssignments(h.Factors...)
	}
}

// words are the first 128 bits, as numbers that an array can hold.
func (d *Digest) words() (words []float64) {
	sum := d.Sum()
	for k := range 4 {
		words = append(words, float64(binary.LittleEndian.Uint32(sum[4*k:])))
	}
	return words
}

// questionDigest identifies what a lowered problem asks.
func questionDigest(p *core.Problem) []float64 {
	d := NewDigest()
	d.AddFunction(p.Function)
	d.addLowering(p)
	d.addAssignments(p.Evidence...)
	return d.words()
}

// fingerprint identifies all that a lowering gave p, but for the function and the evidence.
// It is never stored, so it can use a far quicker hash.
func fingerprint(p *core.Problem) uint64 {
	var quick maphash.Hash
	quick.SetSeed(processSeed)
	d := &Digest{hash: &quick}
	d.addLowering(p)
	for _, row := range p.Constraints {
		d.addText(row.Name)
	}
	for _, v := range p.Source.Encoding {
		d.addText(v.Name)
	}
	for _, name := range p.Source.Names {
		d.addText(name)
	}
	d.flush()
	return quick.Sum64()
}
