#!/usr/bin/env bash
# Table 1 of arXiv:1703.09237: t -> W b in four schemes. Takes the program as its argument.
set -euo pipefail
program=${1:-build/decayscan}

# Prints the parameters that give mW = 80.32, mZ = 91.1887, mh = 125, mt = 173.3 and mb = 4.75 GeV at this 1/alpha.
parameters() {
  awk -v inverse="$1" 'BEGIN {
    e = sqrt(16 * atan2(1, 1) / inverse); c = 80.32 / 91.1887; g2 = e / sqrt(1 - c^2); v = 2 * 80.32 / g2
    printf "g1=%.15g g2=%.15g v=%.15g lambda=%.15g ", e / c, g2, v, (125 / v)^2
    printf "Yu.3.3=%.15g Yd.3.3=%.15g Ye.3.3=%.15g ", sqrt(2) * 173.3 / v, sqrt(2) * 4.75 / v, sqrt(2) * 1.77669 / v
    # The scheme alpha0 depends on the light quark masses, here those of SPheno.
    printf "Yu.1.1=%.15g Yu.2.2=%.15g ", sqrt(2) * 0.0025 / v, sqrt(2) * 1.27 / v
    printf "Yd.1.1=%.15g Yd.2.2=%.15g ", sqrt(2) * 0.005 / v, sqrt(2) * 0.095 / v
    printf "Ye.1.1=%.15g Ye.2.2=%.15g\n", sqrt(2) * 0.000510999 / v, sqrt(2) * 0.105658 / v
  }'
}

row() {
  local settings=()
  for setting in $(parameters "$2"); do settings+=(--set "$setting"); done
  "$program" point --model sm "$(dirname "$0")/table1.slha" --scheme "$1" --particle 6 --format tsv "${settings[@]}" |
    awk -v scheme="$1" -v inverse="$2" '
      NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
      { printf "%-8s %8s %7.4f %7.4f %7.4f\n", scheme, inverse, $column["lo"], $column["lo"] + $column["electroweak"], $column["nlo"] }'
}

printf '%-8s %8s %7s %7s %7s\n' scheme 1/alpha LO EW EW+QCD
row MSbar 137.036
row MSbar 127.9
row alpha0 137.036
row alphaMZ 127.9
