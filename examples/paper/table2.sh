#!/usr/bin/env bash
# Table 2 of arXiv:1703.09237: H -> b bbar in MeV at three scales. Takes the program as its argument.
set -euo pipefail
program=${1:-build/decayscan}

printf '%-5s %7s %7s %7s\n' Q LO EW EW+QCD
for scale in 125 62.5 250; do
  "$program" point --model sm "$(dirname "$0")/table2.slha" --particle 25 --format tsv --set Q=$scale |
    awk -v scale=$scale '
      NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
      $column["daughter2"] == 5 {
        lo = 1000 * $column["lo"]
        printf "%-5s %7.4f %7.4f %7.4f\n", scale, lo, lo + 1000 * $column["electroweak"], 1000 * $column["nlo"]
      }'
done
