"""This folder turns what a user has into a `Problem` that a method can solve.

Read it in this order:

1. `instance` holds the data: an oracle, with the names and costs of its sets.
2. `example` and `generators` make the built-in data.
3. `sources` makes an instance from whatever the user gives. It hands a file to `files/`, and a
   DataFrame to `frames`. The user's `options` say how to read them. What comes back has the
   `question` in the user's names, and `advice` on other readings. `preview` shows it all to a page.
4. `sign` turns losses into rewards on the way in, and back again on the way out.
5. `posing` adds α and the feasible set, and `constraints` reads the rules that the user typed.

Some small modules serve the others. `numerals` reads and writes numbers, `names` deals with typed
names, `quoting` writes commands that can be pasted into a shell, and `distances` computes them.
"""
