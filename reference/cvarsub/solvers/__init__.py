"""How a model is handed to a solver, and how its answer is brought back.

A *model* here is a linear or integer program, and PuLP is the library in which we write one.

None of this is the paper. The modules take plain numbers, functions and PuLP models, and a
reader of the paper can skip them all. Otherwise, read them in this order.

    models     build a PuLP model, solve it and read its values
    scaling    bring a model's numbers to a size that suits a solver's tolerances
    repairs    make up for the last digits, in which a solver may be wrong
    choice     decide whether CBC or HiGHS does the work
    files      what goes to a solver, and what comes back
    cbc        run CBC, which is a separate program
    highs      run HiGHS, which is a library
    program    keep an integer program in HiGHS, so that its solve can be watched and paused

A PuLP model reaches either solver as an *LP file*, the usual text format for linear and integer
programs. Both solvers obey the time limit of `clock`, and both stop on Ctrl-C.
"""
