# Names the best method for each Cr, Sr and Ug in a table from gaps.awk, beside
# the choice of the paper's Table 1. The best has the lowest gap, then reaches
# the lowest energy most often, and then has the most proofs. Ties are all named.

BEGIN {
	FS = " *[|] *"
	print "| Cr | Sr | Ug | problems | Table 1 (gap %) | best of the paper's (gap %) | best of all (gap %) |"
	print "|--:|--:|--:|--:|---|---|---|"
}

NR > 2 {
	if (cell != "| " $2 " | " $3 " | " $4 " | " $6) finish()
	cell = "| " $2 " | " $3 " | " $4 " | " $6
	rank = sprintf("%015.3f %09d %09d", $7, $6 - $8, $6 - $9)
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
	if (choice[among] == "-" || rank < best[among]) { best[among] = rank; names[among] = $5 }
	else if (rank == best[among]) names[among] = names[among] ", " $5
	else return
	choice[among] = names[among] " (" $7 ")"
}

function finish() {
	if (cell != "") print cell " | " choice["table"] " | " choice["paper"] " | " choice["all"] " |"
	choice["table"] = choice["paper"] = choice["all"] = "-"
}
