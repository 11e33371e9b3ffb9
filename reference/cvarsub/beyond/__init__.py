"""Mathematics that the paper lacks. Nothing here searches for an optimum.

A *fast twin* gives the same answers as a function of `paper`, up to rounding, in less time.

A good order in which to read the files:

    scenario_table   an oracle for scenarios that are given as a table
    weighted         an oracle for set covering in which the items have weights
    oracles          the jobs that the rest of the package asks of an oracle of any kind
    tail_cut         a further family of cuts, (T1)
    batched          the fast twins of the two oracles of the paper
    fast_lifting     the fast twin of Algorithm 2
    memory           a request to the memory allocator, which speeds up work on large arrays
"""
