// Command generate writes the assembly of package kernel.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	annealKernels()
	bifurcationKernels()
	messageKernels()
	planeKernels()
	proofKernels()
	latticeKernels()
	labelKernels()
	build.Generate()
}

func proofKernels() {
	for _, unit := range units {
		for _, kernel := range []func(vectorUnit){combine, augment, addScaled, dots, dot, peak, stripsBelow, leastSum} {
			kernel(unit)
		}
		subtractColumns(unit, "subtractColumn", "*[16]float64", 1)
		subtractColumns(unit, "subtractColumns", "*[8][16]float64", tile)
	}
}
