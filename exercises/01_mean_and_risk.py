# cvarsub exercise mean-and-risk, format 1, seed "0"
# Chapter 1. Check it with: cvarsub exercise check mean-and-risk
"""A better mean, a worse night

A town can put up siren A or siren B. The table gives the probability that each
of three villages hears each siren. All six events are independent. A village is
warned if it hears at least one siren.

    village      1      2     3
    siren A   7/10    2/5   3/5
    siren B    1/5   9/10   2/5

- `MEAN_A`, `MEAN_B`: the expected number of villages warned by that siren alone.
- `NOBODY_A`, `NOBODY_B`: the probability that it alone warns no village at all.
- `MEAN_BOTH`: the expected number warned if both sirens go up.

You will find that the siren with the better mean is also the likelier to warn nobody.
The mean cannot see that. Chapter 2 gives a measure that can.
"""

# Replace each None. Write a number exactly, in quotes, like "7/12".
MEAN_A = None
MEAN_B = None
NOBODY_A = None
NOBODY_B = None
MEAN_BOTH = None
