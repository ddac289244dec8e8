"""Gain, filters, mutes, moveout correction and stacking."""
