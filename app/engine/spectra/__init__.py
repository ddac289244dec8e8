"""Velocity spectra and the automatic picks made on them."""
