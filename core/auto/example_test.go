package auto_test

import (
	"context"
	"fmt"
	"log"

	"qpbf/core/auto"
	"qpbf/core/gen"
)

func ExampleSolve() {
	p, err := gen.Random(gen.RandomOptions{N: 100, Connectivity: 0.5, Supermodular: 0.5, Unary: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	if err := auto.Solve(context.Background(), p, auto.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Stages[0].Note)
	// Output: bp: the unaries are too weak for QPBO to fix variables (Cr 0.5, Sr 0.5, Ug 0.1)
}
