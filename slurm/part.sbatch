#!/usr/bin/env bash
# One part of a scan, as a task of the job array that submit-array queues. It runs on threads alone.
#
#   sbatch --array=1-N slurm/part.sbatch N SCAN.toml OUT.h5
#SBATCH --job-name=decayscan-part
#SBATCH --time=04:00:00
#SBATCH --ntasks=1
#SBATCH --open-mode=append
set -euo pipefail

parts=${1:?give the number of parts, a scan card and an output file}
card=${2:?give a scan card}
folder=${3:?give an output file}.parts
mkdir -p "$folder"
exec "${DECAYSCAN:-decayscan}" run "$card" --part "$SLURM_ARRAY_TASK_ID/$parts" --resume \
  -o "$folder/$SLURM_ARRAY_TASK_ID-of-$parts.h5"
