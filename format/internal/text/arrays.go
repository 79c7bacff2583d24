package text

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/stream"
	"qpbf/internal/numbers"
	"qpbf/internal/pages"
	"qpbf/internal/stated"
)

const (
	// The stream holds a model's note as text up to mostNumbers.
	mostNumbers = 1 << 10
	// It holds up to mostLines of evidence, fixings and merges so, since arrays take a version that older releases refuse.
	mostLines = 1 << 16
)

// bitsGroup starts the names of the arrays that stand for those lines.
const bitsGroup = "bits."

// TakeArrays takes out the notes that the stream holds as arrays, and raises the version if that needs it.
func (s *Stored) TakeArrays() (arrays []stated.Array) {
	s.notes = slices.DeleteFunc(s.notes, func(a stated.Array) bool {
		if a.Numbers.Len() > mostNumbers {
			arrays = append(arrays, a)
		}
		return a.Numbers.Len() > mostNumbers
	})
	p := *s.Problem
	if len(p.Evidence)+len(p.Fixed)+len(p.Merged) <= mostLines {
		return arrays
	}
	add := func(name string, list numbers.List) {
		if list.Len() > 0 {
			arrays = append(arrays, stated.Array{Name: bitsGroup + name, Numbers: list})
		}
	}
	addAssignments := func(name string, list []core.Assignment) {
		add(name+"_steps", steps(len(list), func(k int) int { return list[k].Variable }))
		add(name+"_values", numbers.Generate(len(list), func(k int) uint8 { return list[k].Value }))
	}
	addAssignments("evidence", p.Evidence)
	addAssignments("fixed", p.Fixed)
	add("merged_steps", steps(len(p.Merged), func(k int) int { return p.Merged[k].Variable }))
	add("merged_into", steps(len(p.Merged), func(k int) int { return p.Merged[k].Into }))
	add("merged_opposite", numbers.Generate(len(p.Merged), func(k int) uint8 {
		if p.Merged[k].Opposite {
			return 1
		}
		return 0
	}))
	add("flips", numbers.Of(p.Flips))
	add("labeling", numbers.Of(p.Labeling))
	p.Evidence, p.Fixed, p.Merged, p.Flips, p.Labeling = nil, nil, nil, nil, nil
	s.Problem, s.Version = &p, stream.ModelVersion
	return arrays
}

// steps has each variable minus the one before.
func steps(count int, variable func(k int) int) numbers.List {
	last := 0
	return numbers.Generate(count, func(k int) int32 {
		before := last
		last = variable(k)
		return int32(last - before)
	})
}

// takeArrays undoes [Stored.TakeArrays]. The problem's check finds the variables that are out of range.
func (r *notes) takeArrays(arrays []stated.Array) error {
	lists := map[string]numbers.List{}
	for _, a := range arrays {
		name, ofBits := strings.CutPrefix(a.Name, bitsGroup)
		if !ofBits {
			r.arrays, r.numbers = append(r.arrays, a), append(r.numbers, nil)
		} else if err := checkBits(name, a.Numbers, r.n); err != nil {
			return fmt.Errorf("the array %q %w", a.Name, err)
		} else {
			lists[name] = a.Numbers
		}
	}
	for _, pair := range [][2]string{{"evidence_steps", "evidence_values"}, {"fixed_steps", "fixed_values"}, {"merged_steps", "merged_into"}, {"merged_steps", "merged_opposite"}} {
		if lists[pair[0]].Len() != lists[pair[1]].Len() {
			return fmt.Errorf("the arrays %q and %q differ in length", bitsGroup+pair[0], bitsGroup+pair[1])
		}
	}
	p := r.p
	p.Evidence, p.Fixed = assignments(lists["evidence_steps"], lists["evidence_values"]), assignments(lists["fixed_steps"], lists["fixed_values"])
	var last core.Merge
	into, opposite := lists["merged_into"], lists["merged_opposite"]
	for k, step := range numbers.As[int32](lists["merged_steps"]) {
		last = core.Merge{Variable: last.Variable + int(step), Into: last.Into + int(into.At(k)), Opposite: opposite.At(k) == 1}
		p.Merged = append(p.Merged, last)
	}
	p.Flips, p.Labeling = numbers.As[uint8](lists["flips"]), numbers.As[uint8](lists["labeling"])
	return nil
}

func checkBits(name string, list numbers.List, n int) error {
	least, most := 0, 1
	switch name {
	case "evidence_steps", "fixed_steps", "merged_steps", "merged_into":
		least, most = 1-n, n-1
	case "evidence_values", "fixed_values", "merged_opposite", "flips", "labeling":
	default:
		return errors.New("is none that this release knows")
	}
	if s := list.Summary(); list.Len() > n || !s.Integer || s.Infinite || s.Least < float64(least) || s.Most > float64(most) {
		return fmt.Errorf("must have at most %d integers from %d to %d", n, least, most)
	}
	return nil
}

func assignments(steps, values numbers.List) []core.Assignment {
	if steps.Len() == 0 {
		return nil
	}
	all, u := pages.Make[core.Assignment](steps.Len()), 0
	for k, value := range numbers.As[uint8](values) {
		u += int(steps.At(k))
		all[k] = core.Assignment{Variable: u, Value: value}
	}
	return all
}
