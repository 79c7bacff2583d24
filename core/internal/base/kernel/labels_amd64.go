package kernel

var (
	draftVector   = draftVersions{draftShortOne, draftShortFours, draftShortAny, draftFloatOne, draftFloatFours, draftFloatAny}
	spreadVector  = spreadVersions{spreadShortOne, spreadShortFours, spreadShortAny, spreadFloatOne, spreadFloatFours, spreadFloatAny}
	minPlusVector = minPlusVersions{minPlusShortOne, minPlusShortFours, minPlusShortAny, minPlusFloatOne, minPlusFloatFours, minPlusFloatAny}
	chooseVector  = chooseVersions{chooseShortOne, chooseShortFours, chooseShortAny, chooseFloatOne, chooseFloatFours, chooseFloatAny}
)
