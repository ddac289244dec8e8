"""Numerics and files: no Qt, no printing, no global state. Metres, seconds and m/s throughout."""
