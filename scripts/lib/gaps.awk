# Compares the methods in a sweep's results.csv, which it must be given twice.
# The variable "by" lists the tags that split the problems into groups.
#
# A gap is the share of the way from the lowest energy that any method found to
# that of a random labeling. The lowest energy alone is no scale: it is near 0
# whenever most edges are submodular.

BEGIN { FS = ","; tags = split(by, tag, " ") }

FNR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }

{ method = $column["method"]; problem = $column["name"]; energy = $column["energy"] + 0 }

NR == FNR {
	if (!(problem in lowest) || energy < lowest[problem]) lowest[problem] = energy
	if (method == "rand") random[problem] = energy
	next
}

method != "rand" {
	group = group_of($column["tags"])
	if (!(group in known)) { known[group]; groups[++group_count] = group }
	if (!(method in listed)) { listed[method]; methods[++method_count] = method }
	problems[group, method]++
	if (energy == lowest[problem]) hits[group, method]++
	else gap[group, method] += (energy - lowest[problem]) / scale(problem, energy)
	proofs[group, method] += $column["optimal"] == "true"
	seconds[group, method] += $column["seconds"]
}

END {
	sort(groups, group_count)
	for (i = 1; i <= tags; i++) { heading = heading "| " tag[i] " "; rule = rule "|---" }
	print heading "| method | problems | mean gap % | lowest on | proven on | mean seconds |"
	print rule "|---|--:|--:|--:|--:|--:|"
	for (g = 1; g <= group_count; g++)
		for (m = 1; m <= method_count; m++) {
			key = groups[g] SUBSEP methods[m]
			count = problems[key]
			printf "%s| %s | %d | %.3f | %d | %d | %.4f |\n", groups[g], methods[m], count,
				100 * gap[key] / count, hits[key], proofs[key], seconds[key] / count
		}
}

# On a tiny problem the random labeling can be the best; any other then counts as 100%.
function scale(problem, energy) {
	return (random[problem] > lowest[problem] ? random[problem] : energy) - lowest[problem]
}

function group_of(text,    i, cells) {
	for (i = 1; i <= tags; i++) {
		match(text, tag[i] "=[^ ]*")
		cells = cells "| " substr(text, RSTART + length(tag[i]) + 1, RLENGTH - length(tag[i]) - 1) " "
	}
	return cells
}

function sort(list, count,    i, j, item) {
	for (i = 2; i <= count; i++) {
		item = list[i]
		for (j = i; j > 1 && list[j - 1] > item; j--) list[j] = list[j - 1]
		list[j] = item
	}
}
