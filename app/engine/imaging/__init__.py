"""Traveltimes and depth migration."""
