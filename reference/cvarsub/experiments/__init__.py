"""§3's instances, the single-tree solve, Table 1 and the benchmarks."""
