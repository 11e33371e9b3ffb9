"""What the paper lacks. Nothing in this sub-package comes from it."""
