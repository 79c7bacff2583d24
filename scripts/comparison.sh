#!/usr/bin/env bash
# The paper's comparison of six methods, and our default pipeline, on its usual
# problems: energy against time, and the final energy on each problem.

# shellcheck source=lib/sweep.sh
source "$(dirname "$0")/lib/sweep.sh"

setting N 500 same "variables"
setting CR 0.5 same "connectivity"
setting SR 0.5 same "supermodular ratio"
setting UG 0.1 same "unary guidance"
setting COUNT 10 40 "problems"
setting METHODS bp,trws,rand+i,bp+i,rand+essp,bp+essp,default same "pipelines"
setting TIME 4s 60s "limit on BP, TRW-S and QPBO-I"
setting SHARDS 10 40 "pieces of work"

summarize() {
	collect
	tabulate '' | tee "$out/summary.md"
	plot time --gap
	plot final --show final
}

experiment "$@"
