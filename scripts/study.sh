#!/usr/bin/env bash
# The paper's study of connectivity Cr, supermodular ratio Sr and unary guidance
# Ug, with a plot for each that averages over the other two. The full mode has
# the paper's 2,880 problems, and the quick one a problem of each kind.

# shellcheck source=lib/sweep.sh
source "$(dirname "$0")/lib/sweep.sh"

setting N 600 same "variables"
setting CR 0.1,0.2,0.3,0.4,0.5,0.6 same "connectivities"
setting SR 0.1,0.2,0.3,0.4,0.5,0.6 same "supermodular ratios"
setting UG 0,0.03,0.1,0.15 same "unary guidances"
setting COUNT 1 20 "problems of each kind"
setting METHODS bp,trws,qpbo+i,bp+i,qpbo+essp,bp+essp,default same "pipelines"
setting TIME 500ms 10s "limit on BP, TRW-S and QPBO-I"
setting SHARDS 16 144 "pieces of work"

summarize() {
	collect
	local factor
	for factor in connectivity supermodular unary; do
		tabulate "$factor" >"$out/$factor.md"
		plot "$factor" --gap --group "$factor"
	done
	tabulate '' | tee "$out/summary.md"
}

experiment "$@"
