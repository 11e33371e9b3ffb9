"""This folder shows the reader what other folders have computed.

Read it in this order:

1. `terminal` is the one way to the screen, and `words` puts the mathematics in the user's names.
2. `summary` prints the question and the answer, and `histogram` draws the answer's distribution.
3. `trace` prints Algorithm 1 as it runs, with help from `derivation`, `progress` and `keys`.
4. `report`, `jupyter`, `saving` and `figures/` give the same results as a web page, in a notebook,
   as files and as pictures.

Each of `frontier`, `verify/`, `table1`, `bench` and `course` serves one command.
"""
