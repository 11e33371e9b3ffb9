# cvarsub exercise faulty-cut, format 1
"""Find the faulty cut: a model solution."""

# P is valid and tight: one step outside X̄ reaches CVaR_α(V), which nothing beats.
# R is the submodular inequality (4) for the mean, so it is valid.
# But at X̄ it gives the mean, not the CVaR.
NOT_TIGHT = "R"
# Q starts from the CVaR and never pays for the gap up to the mean,
# as the expectation cut (7) does.
NOT_VALID = "Q"

# X̄ has CVaR 0 and mean 1/2. Site 1 raises the mean by 1/2, so Q allows 1/2 at X.
# But X covers the item for certain, and its CVaR is 1.
A = [["1/2"], ["1"]]
ALPHA = "1/2"
INCUMBENT = [0]
X = [1]
