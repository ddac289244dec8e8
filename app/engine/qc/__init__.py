"""Judging picks and velocity models."""
