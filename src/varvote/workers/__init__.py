"""Runs users' code in supervised processes, on this machine or on a Dask cluster.

A *job* is a function without arguments. `pool.open_pool` gives a `Pool`, which runs jobs and returns for
each its result or a `Fault`. `scheduling.run_batches` adds retries for jobs that several rules share.

Invariants:

- Nothing that a rule or an axiom does ends the run. An exception, a nonsensical answer or an altered election
  becomes a `Fault` in the `Guard`. A looping axiom is stopped by the `watchdog`. A hang, a crash or an exit
  is seen by the supervising `Worker`, which reads from the process's `whereabouts` who was running.
- A worker holds the very definitions that the caller does. Each new process proves it (`identity`) before its
  first job, so a file that is edited during a run cannot leave half of a report to each version.
- No result depends on which worker ran a job, or when. Work is measured in lines (`cost`), not in seconds,
  and every worker has the same hash seed. Clocks only end what would not end by itself.
- What users' code prints never reaches the results on stdout. The guard keeps its first lines (`printing`).
"""
