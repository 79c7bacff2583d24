package array

import (
	"iter"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/scan"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

// readModel reads a model on a grid. It opens all its arrays, in the order of the names, and then decodes each.
func readModel(s *scan.Scanner, names []string, open func(name string) *array, decode func(name string, a *array, variables int) numbers.List) *core.Problem {
	switch s.Meaning {
	case scan.Edges:
		s.Fail("the input holds a model as arrays, and no graph: leave out --from")
	case scan.Spins:
		s.Fail("the input holds a model as arrays, whose variables have labels from 0 and are not spins: leave out --spins")
	}
	// There may be any number of arrays, and each that is open takes memory.
	if err := stated.CheckNames(names); err != nil {
		s.Fail("%w", err)
	}
	opened, shapes := map[string]*array{}, map[string][]int{}
	for _, name := range names {
		if opened[name] != nil {
			s.Fail("the array %s is given twice", scan.Quote(name))
		}
		if s.OK() {
			opened[name] = open(name)
			opened[name].numbers(len(opened[name].shape))
			shapes[name] = opened[name].shape
		}
	}
	if err := stated.CheckShapes(shapes, s.Limits); err != nil {
		s.Fail("%w", err)
	}
	arrays := map[string]stated.ShapedList{}
	for _, name := range names {
		if unary := shapes["unary"]; s.OK() {
			arrays[name] = stated.ShapedList{Shape: shapes[name], Numbers: decode(name, opened[name], product(unary[:len(unary)-1]))}
		}
	}
	if !s.OK() {
		return &core.Problem{}
	}
	p, err := stated.FromLists(arrays, nil, s.Limits)
	if err != nil {
		s.Fail("%w", err)
		return &core.Problem{}
	}
	return p
}

// isModel reports whether the array has records with a model's arrays as their fields.
func (a *array) isModel() bool {
	return slices.ContainsFunc(a.fields, func(f field) bool { return f.name == "unary" && f.shape != nil })
}

// model reads one such record. Unlike an archive it has no checksums, so a program can send its arrays as they are.
func (a *array) model() *core.Problem {
	if slices.ContainsFunc(a.shape, func(size int) bool { return size != 1 }) {
		a.S.Fail("%s has the shape %s, but a model is a single record", a.What, stated.SpellShape(a.shape))
	}
	var names []string
	for _, f := range a.fields {
		names = append(names, f.name)
	}
	open := func(name string) *array {
		own, f := &array{BinaryInput: a.BinaryInput}, a.fields[slices.Index(names, name)]
		own.What, own.shape, own.fields = "the array "+scan.Quote(name), f.shape, []field{f}
		return own
	}
	return readModel(a.S, names, open, func(name string, own *array, _ int) numbers.List {
		return own.decode(own.blocksOnceLikely(), stated.HeldAs(name), name == "unary")
	})
}

// blocksOnceLikely holds the first blocks of a large array back, so that memory is not taken on the word of a header.
func (a *array) blocksOnceLikely() iter.Seq[block] {
	const trusted, share = 1 << 20, 32
	return func(yield func(block) bool) {
		var held []block
		release := func() bool {
			more := !slices.ContainsFunc(held, func(b block) bool { return !yield(b) })
			held = nil
			return more
		}
		for b := range a.blocks() {
			if product(a.shape) > trusted+share*b.at {
				held = append(held, block{b.at, slices.Clone(b.data)})
			} else if !release() || !yield(b) {
				return
			}
		}
		release()
	}
}
