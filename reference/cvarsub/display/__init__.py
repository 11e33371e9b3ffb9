"""What the reader sees: the trace in a terminal, figures, and the HTML step-through."""
