"""Icons, style sheets and the descriptions of the built-in models."""
