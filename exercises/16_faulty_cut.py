# cvarsub exercise faulty-cut, format 1
# Chapter 6. Check it with: cvarsub exercise check faulty-cut
"""Find the faulty cut

Three colleagues each propose a cut at the incumbent X̄. The sums are over j ∉ X̄,
V is the set of all sites, and `CVaR_1` is the mean.

    P:  ψ ≤ CVaR_α(X̄) + Σ (CVaR_α(V) − CVaR_α(X̄)) x_j
    Q:  ψ ≤ CVaR_α(X̄) + Σ (CVaR_1(X̄ ∪ {j}) − CVaR_1(X̄)) x_j
    R:  ψ ≤ CVaR_1(X̄) + Σ (CVaR_1(X̄ ∪ {j}) − CVaR_1(X̄)) x_j

A cut is valid if its right side is at least `CVaR_α(X)` at every selection X. It is
tight if the two are equal at X̄. One of these cuts is always both. One is valid but
not always tight. One is not always valid. Name the last two.

Then convict the invalid one, with a covering instance and a selection X at which
its right side is below `CVaR_α(X)`.

Site j covers item i with probability `A[j][i]`, independently of every other
pair. The reward of a selection of sites is the number of items that it covers.
Sites are numbered from 0, by their rows. Any instance with at most 12 sites and 12
items is accepted.
"""

NOT_TIGHT = None  # "P", "Q" or "R"
NOT_VALID = None

# Write a number exactly, in quotes, like "7/12".
A = None  # a row for each site, such as [["1/3", "0"], ["1", "1/2"]]
ALPHA = None
INCUMBENT = None  # a list of rows, such as [0, 2], or [] for none
X = None
