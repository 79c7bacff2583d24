package suppress_test

import (
	"context"
	"fmt"
	"log"

	"qpbf/core/gen"
	"qpbf/core/suppress"
)

func ExampleSolve() {
	p, err := gen.Grid(gen.GridOptions{Width: 101, Height: 1, Supermodular: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	if err := suppress.Solve(context.Background(), p, suppress.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println("Sr", p.Function.Hardness(nil).Supermodular, "becomes", p.Function.Hardness(p.Flips).Supermodular)
	// Output: Sr 0.5 becomes 0
}
