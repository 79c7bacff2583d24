package array

import (
	"archive/zip"
	"fmt"
	"io"
	"maps"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

// A model's arrays may inflate more than other data, since images have large even areas.
const (
	// freeNumbers may come from an archive of any size.
	freeNumbers = 16 << 20
	// So may freeZeros for each variable in each array, since pages of zeros are not written to.
	freeZeros = 4
)

// model reads the arrays of a model on a grid.
func (z *npz) model() *core.Problem {
	s, names := z.s, slices.Sorted(maps.Keys(z.members))
	if s.Meaning == scan.Edges {
		s.Fail("the archive holds a model as arrays, and no graph: leave out --from")
	} else if s.Meaning == scan.Spins {
		s.Fail("the archive holds a model as arrays, whose variables have labels from 0 and are not spins: leave out --spins")
	} else if z.repeated != "" {
		s.Fail("the array %s is given twice", scan.Quote(z.repeated))
	}
	// An archive may have any number of members, and each that is open takes memory.
	if err := stated.CheckNames(names); err != nil {
		s.Fail("%w", err)
	}
	opened, shapes := map[string]*array{}, map[string][]int{}
	for _, name := range names {
		if s.OK() {
			opened[name] = z.openUnguarded(name)
			opened[name].numbers(len(opened[name].shape))
			shapes[name] = opened[name].shape
		}
	}
	if err := stated.CheckShapes(shapes, s.Limits); err != nil {
		s.Fail("%w", err)
	}
	arrays := map[string]stated.Shaped{}
	for _, name := range names {
		if s.OK() {
			unary := shapes["unary"]
			arrays[name] = stated.Shaped{Shape: shapes[name], Numbers: z.numbers(name, opened[name], product(unary[:len(unary)-1]))}
		}
	}
	if !s.OK() {
		return &core.Problem{}
	}
	z.members, z.copied.pages = nil, nil // The model may need the room.
	p, err := stated.FromArrays(arrays, nil, s.Limits)
	if err != nil {
		s.Fail("%w", err)
		return &core.Problem{}
	}
	return p
}

// numbers reads an array of a model of n variables. It is nil for costs that are all 0.
func (z *npz) numbers(name string, a *array, n int) []float64 {
	count, member := product(a.shape), z.members[name]
	blocks := a.blocks()
	// Memory is taken once the data is known to be there.
	if member.Method != zip.Store || uint64(count*a.numbers(len(a.shape)).Size) > min(member.CompressedSize64, uint64(z.copied.size)) {
		var held []block
		filled := 0
		for b := range blocks {
			held, filled = append(held, block{b.at, slices.Clone(b.data)}), filled+pageSize/a.numbers(len(a.shape)).Size
			z.checkInflation(a, min(filled, count))
		}
		if filled > 0 || name != "unary" {
			taken := max(min(filled, count), count-freeZeros*n)
			z.checkInflation(a, taken)
			z.kept += int64(taken)
		}
		blocks = slices.Values(held)
	}
	numbers := a.decode(blocks)
	if a.S.OK() {
		a.expectEnd()
	}
	if numbers == nil && name != "unary" && a.S.OK() {
		return make([]float64, count)
	}
	return numbers
}

func (z *npz) checkInflation(a *array, more int) {
	if scan.Inflates(8*(z.kept+int64(more)-freeNumbers), z.copied.size) {
		a.Check(fmt.Errorf("%w, or save it with numpy.savez", scan.ErrInflates))
	}
}

// expectEnd also has the member's checksum checked.
func (a *array) expectEnd() {
	if n, err := io.CopyN(io.Discard, a.R, 1); n > 0 {
		a.S.Fail("%s goes on after the numbers that its shape holds", a.What)
	} else if err != io.EOF { //nolint:errorlint // CopyN gives it bare, and one that is wrapped means a cut.
		a.Check(err)
	}
}
