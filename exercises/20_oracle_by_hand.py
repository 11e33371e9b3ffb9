# cvarsub exercise oracle-by-hand, format 1, seed "0"
# Chapter 8. Check it with: cvarsub exercise check oracle-by-hand
"""The covering oracle by hand

Sites A and B are both chosen. The table gives the probability that each covers each
of three items. All six events are independent. The reward is the number of items
that at least one site covers. (The table says “set” for a site.)

    item      1     2     3
    set A   1/4     0     0
    set B   1/2   1/4   3/4

    α = 1/2

Let `q_i` be the probability that both sites miss item i, and let A(i, c) be the
probability that exactly c of the first i items are covered. Then A(0, 0) = 1, and

    A(i, c) = q_i A(i − 1, c) + (1 − q_i) A(i − 1, c − 1),

where a count that cannot occur has probability 0.

- `P_0`, `P_1`, `P_2`, `P_3`: the probability that exactly so many are covered.
- `CVAR`: the average reward over the worst α of the probability.
"""

# Replace each None. Write a number exactly, in quotes, like "7/12".
P_0 = None
P_1 = None
P_2 = None
P_3 = None
CVAR = None
