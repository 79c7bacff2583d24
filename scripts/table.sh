#!/usr/bin/env bash
# The paper's Table 1, derived again: which pipeline does best on each kind of
# problem, in the paper's cells and in the ranges that it leaves open.

# shellcheck source=lib/sweep.sh
source "$(dirname "$0")/lib/sweep.sh"

setting N 500 same "variables"
setting CR 0.008,0.03,0.3 same "connectivities"
setting SR 0,0.05,0.3,0.5 same "supermodular ratios"
setting UG 0,0.15 0,0.03,0.15,1 "unary guidances"
setting COUNT 3 20 "problems of each kind"
setting METHODS qpbo+essp,rand+essp+i,bp+essp,default,auto+ours same "pipelines"
setting TIME 500ms 10s "limit on QPBO-I"
setting SHARDS 6 120 "pieces of work"

summarize() {
	collect
	tabulate 'connectivity supermodular unary' >"$out/cells.md"
	awk -f "$scripts/lib/winners.awk" "$out/cells.md" | tee "$out/summary.md"
}

experiment "$@"
