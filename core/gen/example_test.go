package gen_test

import (
	"fmt"
	"log"

	"qpbf/core/gen"
)

func ExampleRandom() {
	p, err := gen.Random(gen.RandomOptions{N: 500, Connectivity: 0.5, Supermodular: 0.5, Unary: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s has %d pairs: %.6g\n", p.Name, p.Function.M(), p.Function.Hardness(nil))
	// Output: n500-cr0.5-sr0.5-ug0.1-seed0-0 has 62500 pairs: {0.5 0.5 0.1}
}
