package core_test

import (
	"fmt"
	"log"

	"qpbf/core"
)

// This builds 1 - 3·x0 + 2·x1 - 4·x0·x1.
func Example() {
	b := core.NewBuilder(2)
	b.AddConstant(1)
	b.AddLinear(0, -3)
	b.AddLinear(1, 2)
	b.AddProduct(0, 1, -4)
	f, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Energy(core.Labeling{1, 0}), f.Energy(core.Labeling{1, 1}))
	// Output: -2 -4
}
