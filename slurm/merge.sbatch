#!/usr/bin/env bash
# Joins the parts that part.sbatch has written, or says which points they lack. The parts stay.
#
#   sbatch slurm/merge.sbatch N OUT.h5
#SBATCH --job-name=decayscan-merge
#SBATCH --time=02:00:00
#SBATCH --ntasks=1
set -euo pipefail

parts=${1:?give the number of parts and an output file}
output=${2:?give an output file}
exec "${DECAYSCAN:-decayscan}" merge "$output.parts/"*"-of-$parts.h5" -o "$output"
