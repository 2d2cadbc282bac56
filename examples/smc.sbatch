#!/usr/bin/env bash
# A Slurm job on four nodes, with one rank on each and a thread for each of its cores.
# Build with `cargo install --path . --features mpi`, and submit with `sbatch examples/smc.sbatch`.
# If the job meets its time limit, submit it again: it resumes from the checkpoint.
#SBATCH --job-name=sscc
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --time=01:00:00
set -euo pipefail

# Open MPI would otherwise hold each rank, with all its threads, to one core or one socket.
mpirun --bind-to none sscc smc theories/robot-13.sscc -e 'E[ end_time ]' \
  --delta 0.02% --max-samples 10000000000 --jobs "$SLURM_CPUS_PER_TASK" \
  --checkpoint robot.checkpoint --json >robot.json
