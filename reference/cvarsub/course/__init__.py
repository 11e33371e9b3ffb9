"""The course: exercises in which a student rebuilds the method. Nothing here prints.

The starters are in `exercises/` and the model solutions in `solutions/`, under the same names.
The checks are here, out of the student's folder. Read in this order:

1. `catalog` lists the exercises, and `materials` gives their text.
2. `folder` and `progress` look after a student's folder.
3. `work` runs one of their files, `comparing` judges what it returns, and `verdict` says so.
4. `checks/` tests their code, and `sheets/` their work by hand. Both take numbers from `draws`,
   right answers from `definitions`, and oracles from `given`.
5. `runner` and `worker` do all that in another process, under limits.
6. `classroom/` grades a whole class, and `exams/` writes papers for it to sit.
"""

from cvarsub.course.catalog import Exercise, all_exercises

__all__ = ["Exercise", "all_exercises"]
