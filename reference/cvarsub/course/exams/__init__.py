"""Write exam papers to print, and their key, from the exercises' own source.

A *paper* has one student's name and numbers. The *key* has every student's answers. Read in this
order:

1. `dealing` gives each student their numbers.
2. `wording` takes the words of a question from its starter, and a rubric from its solution.
3. `typesetting` turns those words, with their plain-text formulas, into HTML.
4. `pages` lays out the papers and the key, and `paper.css` says how they print.
"""
