package format_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"qpbf/core"
	"qpbf/format"
)

// This is a whole stage: it reads any format, gives each problem a labeling and
// writes the records. With no Format it would write the stream.
func Example() {
	input := strings.NewReader("p qubo 0 2 2 1\n0 0 -3\n1 1 2\n0 1 -4\n")
	reader, err := format.NewReader(input, format.ReadOptions{Name: "tiny.qubo"})
	if err != nil {
		log.Fatal(err)
	}
	writer, err := format.NewWriter(os.Stdout, format.WriteOptions{Format: "text"})
	if err != nil {
		log.Fatal(err)
	}
	for {
		record, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		problem, err := record.Problem()
		if err != nil {
			log.Fatal(err)
		}
		problem.Labeling = core.Labeling{1, 1}
		if err := writer.Write(record); err != nil {
			log.Fatal(err)
		}
	}
	if err := errors.Join(reader.Close(), writer.Close()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// qpbf-text 1
	// problem tiny
	// variables 2
	// linear 0 -3
	// linear 1 2
	// product 0 1 -4
	// labeling 11
	// end
	// qpbf-end
}

func ExampleReadLabeling() {
	function, err := core.NewBuilder(3).Build()
	if err != nil {
		log.Fatal(err)
	}
	solution := strings.NewReader("# Objective value = 0\nx2 1\nx0 1\nx1 0\n")
	fmt.Println(format.ReadLabeling(solution, "model.sol", &core.Problem{Function: function}))
	// Output: 101 <nil>
}
