"""Experiments that measure the methods.

`table1` repeats the paper's Table 1, and `bench` is our own benchmark. Both use `children` to run
a method in a process of its own, and `machine` to say where it ran. `instances` has problems for
experiments of your own.
"""
