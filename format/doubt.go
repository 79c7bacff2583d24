package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign/array"
	"qpbf/format/internal/foreign/qubo"
	"qpbf/format/internal/scan"
)

// trialBytes is how much of an input a format must read to be suggested.
const trialBytes = 1 << 20

// choose tries each format that resembles the input, and names the flags of those that read it.
// Only --spins can settle the matter, when it leaves one meaning.
func choose(s *scan.Scanner, resembled []string, spins bool) (*codec, error) {
	var fits []string
	var cause error
	for k, name := range resembled {
		c := find(name)
		if slices.Contains(resembled[:k], name) || spins && !c.unstated && name != "ising" {
			continue
		}
		if err := try(s, c); err == nil {
			fits = append(fits, name)
		} else if cause == nil {
			cause = fmt.Errorf("it resembles %s, but as that: %w", name, err)
		}
	}
	switch square := slices.Contains(fits, "csv"); {
	case !s.OK():
		return nil, s.Err()
	case spins && slices.Contains(fits, "ising") && !square:
		return find("ising"), nil
	case spins && len(fits) == 1:
		return find(fits[0]), nil
	case len(fits) > 0:
		return nil, errors.New("the content does not settle the format: say --from " + strings.Join(fits, " or --from "))
	}
	cause = cmp.Or(cause, errors.New("say --from with one of "+names(func(i Info) bool { return i.Read })))
	return nil, fmt.Errorf("the format is not recognised: %w", cause)
}

// reconsider looks again at a text that was recognised as a matrix or an OR-Library file, since lists may start as they do.
func reconsider(s *scan.Scanner, c *codec, spins bool) (*codec, error) {
	if c.name != "csv" && (c.name != "orlib" || !spins) {
		return c, nil
	}
	if array.BeginsBareEdges(s) {
		return nil, errors.New("this is a table of edges, which does not say what to optimise: " +
			"say --from maxcut for its largest cut, or --from csv if it is a matrix")
	}
	err := try(s, c)
	switch {
	case err == nil || !s.OK():
	case spins && qubo.BeginsWithCount(s) && try(s, find("ising")) == nil:
		return find("ising"), nil
	case !spins && try(s, find("maxcut")) == nil:
		return nil, fmt.Errorf("%w; if each row is an edge, say --from maxcut", err)
	}
	return c, s.Err()
}

// try reads the start of the input. If that is not all of it, an error at its end does not count.
func try(s *scan.Scanner, c *codec) error {
	start := s.Start(trialBytes)
	var source io.Reader = bytes.NewReader(start)
	if len(start) == trialBytes {
		source = io.MultiReader(source, failingReader{})
	}
	trial := scan.New(source, s.Limits, nil)
	next := c.open(trial, "")
	for more := true; more && trial.OK(); {
		more = next() != nil
	}
	if errors.Is(trial.Err(), errTrialEnds) {
		return nil
	}
	return trial.Err()
}

var errTrialEnds = errors.New("the trial ends here")

type failingReader struct{}

func (failingReader) Read([]byte) (int, error) { return 0, errTrialEnds }

// looksLikeGraph reports whether a matrix has only positive pairs, so that as x'Qx it asks nothing.
func looksLikeGraph(p *core.Problem) bool {
	f := p.Function
	if f == nil || p.Source.Spins || f.M() == 0 || slices.ContainsFunc(f.Linear(), func(w float64) bool { return w != 0 }) {
		return false
	}
	for u := range f.N() {
		if _, weights := f.Row(u); slices.ContainsFunc(weights, math.Signbit) {
			return false
		}
	}
	return true
}
