package kernel

var (
	draftVector   = draftVersions{draftShortAnyNEON, draftShortFoursNEON, draftShortAnyNEON, draftFloatAnyNEON, draftFloatFoursNEON, draftFloatAnyNEON}
	spreadVector  = spreadVersions{spreadShortAnyNEON, spreadShortFoursNEON, spreadShortAnyNEON, spreadFloatAnyNEON, spreadFloatFoursNEON, spreadFloatAnyNEON}
	minPlusVector = minPlusVersions{minPlusShortAnyNEON, minPlusShortFoursNEON, minPlusShortAnyNEON, minPlusFloatAnyNEON, minPlusFloatFoursNEON, minPlusFloatAnyNEON}
	chooseVector  = chooseVersions{chooseShortAnyNEON, chooseShortFoursNEON, chooseShortAnyNEON, chooseFloatAnyNEON, chooseFloatFoursNEON, chooseFloatAnyNEON}
)
