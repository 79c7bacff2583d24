package bp_test

import (
	"context"
	"fmt"
	"log"

	"qpbf/core/bp"
	"qpbf/core/gen"
)

func ExampleSolve() {
	chain, err := gen.Grid(gen.GridOptions{Width: 1000, Height: 1, Supermodular: 0.5, Unary: 1})
	if err != nil {
		log.Fatal(err)
	}
	if err := bp.Solve(context.Background(), chain, bp.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println("proven:", chain.Optimal())
	// Output: proven: true
}
