"""The claims that this book adds to the paper's.

Each module of claims ends in a tuple `CLAIMS`, which states them in words. Read `tail` first, as
it is the shortest. `twins` and `solvers` compare floats and solvers with exact arithmetic.
"""
