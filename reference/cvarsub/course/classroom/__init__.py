"""A teacher's side of the course: from a platform's download to a gradebook, and back again.

A *platform* is where students hand in their work, such as Canvas or Moodle. Read in this order:

1. `download` reads the files.
2. `owners` gives each file to its student, and `roster` says who that is. `table` reads a CSV file.
3. `picking` finds the files that count, and `submissions` joins the steps so far.
   `put_aside` finds the versions that a browser kept besides.
4. `grading` marks the work, and `second_look` asks whether a failure has a simple explanation.
5. `reports` writes the marks down, and `feedback` makes pages of them for people to read.
6. `upload` puts the marks into the platform's own grade sheet.

Two files stand apart. `gradescope` packs the grading into an autograder, with the two scripts here.
`publishing` puts the book on the web without its solutions.
"""
