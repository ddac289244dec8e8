"""The small immutable values that the rest of the program passes around."""
