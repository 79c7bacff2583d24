# Summarises the results.jsonl of restoration.sh as a Markdown table. The file is
# given twice: the first pass finds each problem's lowest energy.

# field returns the first value under a key, from the start of text.
function field(text, key) {
	if (!match(text, "\"" key "\":(\"([^\"\\\\]|\\\\.)*\"|[^,}]*)")) return ""
	after = substr(text, RSTART + RLENGTH)
	text = substr(text, RSTART + length(key) + 3, RLENGTH - length(key) - 3)
	gsub(/^"|"$/, "", text)
	return text
}

{ name = field($0, "name"); energy = field($0, "energy") + 0 }

NR == FNR {
	if (!(name in lowest) || energy < lowest[name]) lowest[name] = energy
	next
}

{
	group = field($0, "prior") " | " field($0, "noise")
	row = group " | " field($0, "method")
	if (!(group in rows)) groups[++group_count] = group
	if (!runs[row]++) row_at[group, ++rows[group]] = row
	wrong[row] += field($0, "wrong_pixels")
	excess[row] += energy - lowest[name]
	best[row] += energy == lowest[name]
	proven[row] += field($0, "optimal") == "true"
	for (rest = $0; (value = field(rest, "seconds")) != ""; rest = after) seconds[row] += value
}

END {
	print "| prior | noise | method | wrong pixels | energy above the lowest | at the lowest | proven | seconds |"
	print "|---|---|---|---:|---:|---:|---:|---:|"
	for (g = 1; g <= group_count; g++)
		for (k = 1; k <= rows[groups[g]]; k++) {
			row = row_at[groups[g], k]
			n = runs[row]
			printf "| %s | %.1f%% | %.3g | %d of %d | %d | %.3f |\n",
				row, 100 * wrong[row] / n, excess[row] / n, best[row], n, proven[row], seconds[row] / n
		}
}
