"""This folder reads the cells of a table into a `Grid`, as its layout says.

`numbers` and `names` read single cells. `matrix`, `pairs` (with `records`), `points`, `network` and
`orlib` each read one shape. `squares` and `weights` then add to the grid what `--symmetric` and
`--weights` ask for.
"""
