"""Interval velocity from picks."""
