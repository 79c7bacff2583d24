package simplify_test

import (
	"fmt"
	"log"

	"qpbf/core"
	"qpbf/core/simplify"
)

func Example() {
	b := core.NewBuilder(3)
	b.AddProduct(0, 1, -2)
	b.AddProduct(1, 2, 3)
	f, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	p := &core.Problem{Function: f, Evidence: []core.Assignment{{Variable: 1, Value: 1}}}
	rest, err := simplify.Remainder(p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rest.Source.Names, rest.Function.Linear())

	x, err := simplify.Complete(p, core.Labeling{1, 0}) // another solver's answer
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(x, p.Energy(x))
	// Output:
	// [x0 x2] [-2 3]
	// 110 -2
}
