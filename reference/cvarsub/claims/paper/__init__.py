"""The paper's claims, section by section, and its errata.

Each module of claims ends in a tuple `CLAIMS`. Read that first: it states each claim in words, and
names the function that checks it. `claims.registry` lists the modules in the paper's order.
"""
