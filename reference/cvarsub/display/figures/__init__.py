"""The figures, which are drawn with matplotlib.

`canvas` gives them all one look, and saves them. `results` draws the answers to a problem, and
`table1` and `bench` draw the experiments. matplotlib is an optional extra, so it is imported only
inside the functions that draw.
"""
