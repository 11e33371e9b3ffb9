"""These are the proofs for every size, as data for z3 to check. Read them in this order:

laws         All that is taken on trust: definitions, the model, and a few plain truths.
goals        What each claim says, as formulas. A later proof may assume an earlier goal.
outcomes     From the definition (2) to Observation 1, and to the fact that CVaR is monotone.
cuts         From those to the cuts (4), (7), (9), (12) and (15).
tail         The tail cut.
convergence  Proposition 3: Algorithm 1 ends, at an optimum.
coverage     Proposition 4: the recursion and its formula give CVaR.

To judge what "proved" means here, the first two are enough, since z3 checks the rest.
`machinery.vocabulary` says what each name stands for, and `machinery.formulas` each sign.
"""
