package qubo

import (
	"bufio"
	"encoding/json"
	"strconv"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// BQMMagic starts what dimod's BinaryQuadraticModel.to_file writes.
const BQMMagic = "DIMODBQM"

type bqmHeader struct {
	Shape               [2]int
	Dtype, Itype, Ntype string
	Vartype             string
	// Variables has the labels in version 1, and later says whether a section of them follows.
	Variables json.RawMessage
}

func readBinaryBQM(s *scan.Scanner) *core.Problem {
	in := &foreign.BinaryInput{S: s, R: bufio.NewReader(s), What: "the model"}
	h := readBQMHeader(in)
	n, spins := h.Shape[0], h.Vartype == "SPIN"
	bias, index, start := namedType(s, h.Dtype), namedType(s, h.Itype), namedType(s, h.Ntype)
	if !s.OK() {
		return &core.Problem{}
	}
	terms := s.NewTerms(n)
	add := monomials(terms, spins)
	in.Fill(in.Scratch[:bias.Size])
	offset, err := bias.Exactly(in.Scratch[:])
	if err != nil {
		s.Fail("the offset %w", err)
	}
	terms.Constant(offset)
	// Each pair is listed under both of its variables.
	var starts []int
	listings, done := 2*h.Shape[1], 0
	for u := 0; u < n && s.OK(); u++ {
		starts = append(starts, in.Index(start, listings+1))
		add(u, u, in.Weight(bias, u, u))
	}
	starts = append(starts, listings)
	for u := 0; u < n && s.OK(); u++ {
		if starts[u] != done {
			s.Fail("the neighbours of variable %d start at %d, not at %d", u, starts[u], done)
		}
		for ; done < starts[u+1] && s.OK(); done++ {
			v := in.Index(index, n)
			if w := in.Weight(bias, u, v); v > u {
				add(u, v, w)
			}
		}
	}
	names := readBQMLabels(in, h)
	if _, err := in.R.Read(in.Scratch[:]); err == nil {
		s.Fail("the input goes on after the model")
	}
	p := terms.Build()
	p.Source.Spins, p.Source.Names = spins, names
	return p
}

func readBQMHeader(in *foreign.BinaryInput) (h bqmHeader) {
	s := in.S
	var start [len(BQMMagic) + 2]byte
	if in.Fill(start[:]); start[len(BQMMagic)] > 2 {
		s.Fail("the model is in version %d of dimod's format, and only 1 and 2 can be read", start[len(BQMMagic)])
	}
	if err := json.Unmarshal(in.Bytes(int(in.Number(foreign.Uint32LE))), &h); err != nil {
		s.Fail("the header is not dimod's JSON: %s", scan.Quote(err.Error()))
	}
	if h.Vartype != "SPIN" && h.Vartype != "BINARY" {
		s.Fail("the vartype %s is not SPIN or BINARY", scan.Quote(h.Vartype))
	}
	if err := s.Limits.Check(uint64(h.Shape[0]), uint64(h.Shape[1])); err != nil {
		s.Fail("%w", err)
	}
	return h
}

// namedType reads a name such as float64.
func namedType(s *scan.Scanner, name string) foreign.NumberType {
	kind := strings.TrimRight(name, "0123456789")
	if bits, err := strconv.Atoi(name[len(kind):]); err == nil && (kind == "float" || kind == "int" || kind == "uint") {
		name = "<" + kind[:1] + strconv.Itoa(bits/8)
	}
	return foreign.ParseNumberType(s, "the array", name)
}

func readBQMLabels(in *foreign.BinaryInput, h bqmHeader) (names []string) {
	s, list := in.S, h.Variables
	if string(list) == "false" || !s.OK() {
		return nil
	}
	if string(list) == "true" {
		if string(in.Bytes(4)) != "VARS" {
			s.Fail("the section of labels is missing")
		}
		list = in.Bytes(int(in.Number(foreign.Uint32LE)))
	}
	var labels []json.RawMessage
	if err := json.Unmarshal(list, &labels); err != nil || len(labels) != h.Shape[0] {
		s.Fail("the labels are not a JSON list of %d items", h.Shape[0])
	}
	for _, label := range labels {
		names = append(names, foreign.LabelName(s, label))
	}
	foreign.Positions(s, names)
	return foreign.UnlessPositions(names)
}
