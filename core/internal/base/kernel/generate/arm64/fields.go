package main

func addRow() {
	const fieldBlock = 16
	begin("addRow", "(field []float64, row []float32, sign float64)")
	field, row, sign := pointer("field"), pointer("row"), floatArgument("sign")
	updated := plus(field, 0)
	repeat("block", length("field"), fieldBlock, func() {
		narrow, fields, weights := next(fieldBlock/4, row), next(fieldBlock/2, field), newVectors(fieldBlock/2)
		for k, four := range narrow {
			fcvtl2D(weights[2*k], four)
			fcvtlHigh2D(weights[2*k+1], four)
		}
		each(fmlaLane2D, fields, weights, sign, 0)
		storeNext(fields, updated)
	})
	asm("RET")
}
