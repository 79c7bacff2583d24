// Command generate writes the assembly of package kernel.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	annealKernels()
	messageKernels()
	build.Generate()
}
