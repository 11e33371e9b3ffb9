"""The paper's Table 1, run again.

A *row* of the table is a problem, a *column* is a choice of cuts, and a *cell* is one run of that
problem with those cuts. Read `published` for the paper's numbers, `store` for what we keep of a
cell, and `run` for how we measure one.
"""
