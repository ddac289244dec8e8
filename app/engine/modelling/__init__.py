"""Synthetic seismic data."""
