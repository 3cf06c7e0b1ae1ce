#!/usr/bin/env bash
# Computes the unstable points of a scan again in quad, once the scan has succeeded.
#
#   scan=$(sbatch --parsable slurm/scan.sbatch SCAN.toml OUT.h5)
#   sbatch --dependency="afterok:$scan" --ntasks=16 slurm/rerun.sbatch OUT.h5 [OPTION]...
#
# If the time runs out, the same command goes on where this one stopped. DECAYSCAN and LAUNCH are as in scan.sbatch.
#SBATCH --job-name=decayscan-rerun
#SBATCH --time=04:00:00
#SBATCH --kill-on-invalid-dep=yes
#SBATCH --open-mode=append
set -euo pipefail

read -ra launch <<<"${LAUNCH:-mpirun --bind-to none}"
export SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}
exec "${launch[@]}" "${DECAYSCAN:-decayscan}" rerun "${1:?give a results file}" "${@:2}"
