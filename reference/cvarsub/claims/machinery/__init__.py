"""The parts from which every claim is made. No claim is stated here. Read them in this order:

cases          A `Case` is a small instance, with its true distributions and CVaRs.
record         A `Claim` is a statement with a check, and a `Finding` is what the check found.
exhaustive     Most checks make a stream of `Comparison`s, and report the first that fails.
larger         Some seeded cases are too large to try in full, so they are sampled.
unknowns       These symbols can be compared, so `paper` can run on all values at once.
vocabulary     These are the names that the formulas of a proof may use.
kinds          This refuses a formula that mixes numbers, selections and the like.
formulas       This reads the formulas as they are printed.
substitution   This puts a formula in the place of a variable.
proofs         A `Proof` is lines of formulas, with the facts that each line uses.
logic          This reads the formulas for z3, the theorem prover.
prover         This has z3 check a proof for every size, and that it reaches its goal.
countermodels  This finds numbers that break a step, if z3 could not prove it.
chains         This works a proof out on numbers, or on SymPy symbols.
"""
