"""Make a Jupyter notebook of each chapter.

Begin with `writing`, which makes the notebook from the page's transcript. It uses `prose` to turn
the book's Markdown into Jupyter's. `magic` is what the notebook's first cell loads when it is run.
"""
