#!/usr/bin/env bash
# A scan on MPI ranks and threads. Shortly before its time limit it stops, and queues itself again to go on.
#
#   sbatch --nodes=8 --ntasks-per-node=2 --cpus-per-task=32 slurm/scan.sbatch SCAN.toml OUT.h5 [OPTION]...
#
# DECAYSCAN is the program, if it is not on the PATH. LAUNCH replaces mpirun, as in LAUNCH="srun --mpi=pmix".
#SBATCH --job-name=decayscan
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

card=${1:?give a scan card and an output file}
output=${2:?give an output file}
shift 2
read -ra launch <<<"${LAUNCH:-mpirun --bind-to none}"
export SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}

# The shell handles a signal only while it waits for a job in the background.
time_is_up=0
trap 'time_is_up=1; kill -USR1 "${scan:-}" 2>/dev/null' USR1
"${launch[@]}" "${DECAYSCAN:-decayscan}" run "$card" -o "$output" --resume "$@" &
scan=$!
while wait "$scan"; status=$?; kill -0 "$scan" 2>/dev/null; do :; done
# A signal cuts the wait short, and then the scan's own status is still to be fetched.
((status <= 128)) || { wait "$scan"; status=$?; }

# Bad input (2) and a failure (1) would only come again.
if ((time_is_up && status > 2)); then
  echo "The time limit is near: queueing job $SLURM_JOB_ID again." >&2
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
