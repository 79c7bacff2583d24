#!/usr/bin/env bash
# The paper's series over the supermodular ratio Sr, from submodular problems,
# which QPBO solves, to frustrated ones, where it labels nothing.

# shellcheck source=lib/sweep.sh
source "$(dirname "$0")/lib/sweep.sh"

setting N 500 same "variables"
setting CR 0.5 same "connectivity"
setting SR 0,0.001,0.1,0.3,0.5,0.7 same "supermodular ratios"
setting UG 0.1 same "unary guidance"
setting COUNT 4 10 "problems for each ratio"
setting METHODS bp,trws,qpbo,qpbo+i,qpbo+essp,bp+essp,default same "pipelines"
setting TIME 1s 60s "limit on BP, TRW-S, QPBO-P and QPBO-I"
setting SHARDS 6 60 "pieces of work"

summarize() {
	collect
	tabulate supermodular | tee "$out/summary.md"
	plot series --gap --group supermodular
}

experiment "$@"
