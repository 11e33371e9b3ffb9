"""A teacher's side of the course: from a platform's download to a gradebook.

A *platform* is where students hand in their work, such as Canvas or Moodle. Read in this order:

1. `download` reads the files.
2. `owners` gives each file to its student, and `roster` says who that is.
3. `picking` finds the files that count, and `submissions` joins the steps so far.
4. `grading` marks the work, and `reports` writes the marks down.
5. `gradescope` packs all this into an autograder, with the two scripts here.
"""
