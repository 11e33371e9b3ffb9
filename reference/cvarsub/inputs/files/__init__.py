"""This folder reads users' tables.

Start with `record`, which holds all that is understood of a file, and then `reading`, which takes
a file through these stages:

1. `tables/` turns the bytes into rows of text.
2. `layouts/` finds the shape, and gives each row and column a role.
3. `grids/` reads the numbers into a grid, which has a row for each set whatever the shape was.
4. `checks/` looks at the record. A check may stop the reading, or name an assumption.
5. `meaning` makes an oracle of the grid, and `description` puts the record into words.

All the stages use `cells` to tell what a cell holds, and `titles` to tell what a label says.
`limits` says how large a file may be, and `writing` is the one way to write a file.
"""
