"""The benchmark, which `cvarsub bench` runs.

A *case* is a problem, and a *contestant* is a method with a choice of cuts. A *run* is one
contestant on one case, and a *contest* is all the runs on one case. The contests are grouped into
*parts*, each of which answers one question. A good order in which to read the code:

    plan       which contests there are
    families   the instances that only the benchmark uses
    run        how a run is made and timed
    rival      the standard model in HiGHS, which a user would run in our place
    oracle     the one part that times oracles, and not methods
    record     what was measured, and the file that keeps it
    targets    whether the project's aims for speed are met
"""
