package report

import (
	"encoding/json"
	"io"

	"qpbf/core"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

// A Reply is what the Python package gets for a problem: a line of JSON, and then the labelings as binary data.
type Reply struct {
	// Row has no labelings, and none of the paper's measures.
	*Row
	// Bits says that the variables are binary.
	Bits bool `json:"bits"`
	// Lists describes the values of the labeling, if there is one, and then those of each solution.
	Lists []replyList `json:"lists"`
}

type replyList struct {
	// Type is a letter of Python's module struct. The numbers are little-endian.
	Type   string `json:"type"`
	Count  int    `json:"count"`
	values numbers.List
}

var typeLetters = map[numbers.Type]string{numbers.Uint8: "B", numbers.Int8: "b", numbers.Int16: "h", numbers.Int32: "i", numbers.Float32: "f", numbers.Float64: "d"}

// NewReply is for a problem on which a method has just run in this process.
func NewReply(p *core.Problem) (*Reply, error) {
	row, err := measure(p, true)
	if err != nil {
		return nil, err
	}
	r := &Reply{Row: row, Bits: !stated.Encoded(p), Lists: []replyList{}}
	add := func(values numbers.List) {
		if !values.Absent() {
			if row.scales != nil {
				values = numbers.Of(stated.Unscaled(numbers.As[int64](values), row.scales))
			}
			r.Lists = append(r.Lists, replyList{typeLetters[values.Type()], values.Len(), values})
		}
	}
	add(stated.Answer(p))
	for _, s := range row.Solutions {
		add(numbers.Of(stated.Decode(p.Source, s.bits)))
	}
	return r, nil
}

// Send writes the reply in one piece.
func (r *Reply) Send(out io.Writer) error {
	data, err := json.Marshal(r)
	if err != nil {
		return err
	}
	data = append(data, '\n')
	for _, list := range r.Lists {
		data = list.values.AppendBytes(data)
	}
	_, err = out.Write(data)
	return err
}
