"""Users' files in, results out."""

from cvarsub.files.coverage import read_instance

__all__ = ["read_instance"]
