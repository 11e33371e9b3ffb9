"""The book on paper. chapters/assets/print.css has the layout, and this folder the rest.

answers     gathers a chapter's answers at its end, so that none is printed under its question
whole       joins the pages of the built book into one, print.html
"""
