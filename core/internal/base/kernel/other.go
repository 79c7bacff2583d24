//go:build !amd64 && !arm64

package kernel

var supported = []Set{Generic}

var (
	combineActive         = combineGeneric
	augmentActive         = augmentGeneric
	addScaledActive       = addScaledGeneric
	dotsActive            = dotsGeneric
	dotActive             = dotGeneric
	peakActive            = peakGeneric
	subtractColumnActive  = subtractColumnGeneric
	subtractColumnsActive = subtractColumnsGeneric
	stripsBelowActive     = stripsBelowGeneric
	leastSumActive        = leastSumGeneric
	accumulateActive      = accumulateGeneric
	descendActive         = descendGeneric
	ascendActive          = ascendGeneric
	addStencilActive      = addStencilGeneric
	screenActive          = screenGeneric
	lowestActive          = lowestGeneric
	gatherActive          = gatherGeneric
	scatterActive         = scatterGeneric
	sliceActive           = sliceGeneric
	splatActive           = splatGeneric
	softminActive         = softminGeneric
	logisticActive        = logisticGeneric
	bellSumActive         = bellSumGeneric
	sweepLanesVector      = sweepLanesGeneric
	moveParticlesVector   = moveParticlesGeneric
	addShiftsVector       = addShiftsGeneric
	addRowVector          = addRowGeneric
)

func sweepRowsVector[W Weight](rows []W, r *Replica, noise []float32, from, to int, temperature float32) int {
	return sweepRowsGeneric(rows, r, noise, from, to, temperature)
}

func stepRowVector[W Weight](row []W, r *Replica, bias []float32, tags []uint32, raise bool, tagMask uint32) float32 {
	return stepRowGeneric(row, r, bias, tags, raise, tagMask)
}
