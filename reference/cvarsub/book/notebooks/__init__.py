"""Make a Jupyter notebook of each chapter.

Begin with `writing`, which makes the notebook from the page's transcript. It uses `prose` to turn
the book's Markdown into Jupyter's, `stills` for the figures, and `installing` for the first cell.
`magic` is what that cell loads when it is run.
"""
