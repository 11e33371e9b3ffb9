# cvarsub exercise break-submodularity, format 1
# Chapter 4. Check it with: cvarsub exercise check break-submodularity
"""Break submodularity

Site j covers item i with probability `A[j][i]`, independently of every other
pair. The reward of a selection of sites is the number of items that it covers.
Let f(X) be the CVaR of that reward at the level `ALPHA`.

Make up `A`, `ALPHA`, selections S ⊆ T, and a site J outside T, such that

    0  <  f(S ∪ {J}) − f(S)  <  f(T ∪ {J}) − f(T).

Note the first inequality: unlike in the chapter's examples, J must be of some use
at S already. Any instance with at most 12 sites and 12 items is accepted. Sites are
numbered from 0, by their rows in `A`.
"""

# Replace each None. Write a number exactly, in quotes, like "7/12".
A = None  # a row for each site, such as [["1/3", "0"], ["1", "1/2"]]
ALPHA = None
S = None  # a list of rows, such as [0, 2], or [] for none
T = None
J = None  # one row, such as 3
