"""Data with known answers, made without the product's own modelling where the test is of something else."""

import numpy as np
from moveout import Axis, Domain, Gather, Survey, SyntheticLayer, SyntheticLine
from moveout.engine.data.survey import Geometry, TracesInMemory

SMALL_LINE = SyntheticLine(
    (
        SyntheticLayer(1600, ((0, 400),)),
        SyntheticLayer(2200, ((0, 800), (4500, 950))),
        SyntheticLayer(2900, ((0, 1400),)),
    ),
    shots=70,
    receivers=36,
    near_offset=50,
    length=1.8,
    noise=0.1,
)
PAPER_DEPTHS = [600, 800, 1000, 1200]
PAPER_MODELS = {
    "a": np.array([(2202, 0.015, 0.06), (3688, 0.081, 0.057), (3962, 0.005, -0.089), (4237, 0.036, -0.037)]),
    "b": np.array([(2074, 0.11, 0.09), (3048, 0.255, -0.05), (3749, 0.128, 0.078), (4476, 0.097, 0.078)]),
}
"""Ortega and others' four layers: (v0, ε, δ)."""


def ricker(time, frequency=25):
    phase = (np.pi * frequency * time) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


def hyperbolic_gather(events, offsets=None, axis=None, noise=0.0, seed=0, frequency=25):
    """`events` are (t0, velocity) or (t0, velocity, amplitude)."""
    offsets = np.arange(100.0, 2500, 50) if offsets is None else offsets
    axis = axis or Axis(0.0, 0.004, 751)
    data = np.random.default_rng(seed).normal(0, noise, (len(offsets), axis.count))
    for time, velocity, *amplitude in events:
        arrival = np.hypot(time, offsets / velocity)[:, None]
        data += (amplitude or [1])[0] * ricker(axis.values - arrival, frequency)
    return Gather(data, offsets, axis, 1)


def survey_of(*gathers):
    cdps = np.concatenate([np.full(len(gather.offsets), index + 1) for index, gather in enumerate(gathers)])
    geometry = Geometry(cdps, np.concatenate([gather.offsets for gather in gathers]))
    return Survey(TracesInMemory(np.concatenate([gather.data for gather in gathers])), gathers[0].axis, geometry)


def peak_position(trace, axis, near, reach):
    """Where a trace is highest within `reach` of `near`, between samples."""
    index = np.argmax(np.where(np.abs(axis.values - near) <= reach, trace, -np.inf))
    before, at, after = trace[index - 1 : index + 2].astype(float)
    return axis.values[index] + axis.step * 0.5 * (before - after) / (before - 2 * at + after)


def image_gather(events, migrated_with, step=5.0, noise=1e-6):
    """Flat reflectors at (depth, true velocity), migrated with another: z² = (v/v0)²(z0² + h²) - h²."""
    axis, offsets = Axis(0.0, step, int(2800 / step), Domain.DEPTH), np.arange(50.0, 2500, 50)
    data = np.random.default_rng(0).normal(0, noise, (len(offsets), axis.count))
    squares = (offsets[:, None] / 2) ** 2
    for depth, velocity in events:
        arrival = np.sqrt((migrated_with / velocity) ** 2 * (depth**2 + squares) - squares)
        data += ricker(axis.values - arrival, 1 / 60)
    return Gather(data, offsets, axis, 1, 0.0)
