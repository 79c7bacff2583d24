# Names the best method for each Cr, Sr and Ug in a table from gaps.awk, beside
# the choice of the paper's Table 1. The best has the lowest gap, then reaches
# the lowest energy most often, then has the most proofs, and then is fastest.

BEGIN {
	FS = " *[|] *"
	print "| Cr | Sr | Ug | problems | Table 1 (gap %) | best of the paper's (gap %) | best of all (gap %) |"
	print "|--:|--:|--:|--:|---|---|---|"
}

NR > 2 {
	if (cell != "| " $2 " | " $3 " | " $4 " | " $6) finish()
	cell = "| " $2 " | " $3 " | " $4 " | " $6
	rank = sprintf("%015.3f %09d %09d %015.4f", $7, $6 - $8, $6 - $9, $10)
	if ($5 == recommended($2, $3, $4)) choice["table"] = $5 " (" $7 ")"
	if ($5 !~ /default|ours/) consider("paper")
	consider("all")
}

END { finish() }

function recommended(cr, sr, ug) {
	if (cr <= 0.05 || sr > 0.01 && sr <= 0.1) return ""
	if (sr <= 0.01) return "qpbo+essp"
	return ug <= 0.01 ? "rand+essp+i" : ug > 0.05 ? "bp+essp" : ""
}

function consider(among) {
	if (choice[among] != "-" && rank >= best[among]) return
	best[among] = rank
	choice[among] = $5 " (" $7 ")"
}

function finish() {
	if (cell != "") print cell " | " choice["table"] " | " choice["paper"] " | " choice["all"] " |"
	choice["table"] = choice["paper"] = choice["all"] = "-"
}
