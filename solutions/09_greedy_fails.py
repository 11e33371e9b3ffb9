# cvarsub exercise greedy-fails, format 1
"""Make greedy fail: a model solution."""

# The tail is the worst three of four scenarios. Alone, site 0 or site 1 pays only
# in the scenario that the tail leaves out, so it is worth 0.
# Greedy takes site 2, worth 1, and then nothing helps.
# Sites 0 and 1 together are worth (0 + 0 + 60) / 3 = 20.
REWARDS = [
    [60, 0, 0, 0],
    [0, 60, 0, 0],
    [1, 1, 1, 1],
]
