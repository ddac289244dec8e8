"""Layered lines for the depth loop, and how a model is scored against them."""

import numpy as np
from moveout import MoveoutError, SyntheticLayer, SyntheticLine


def folded(depth, height=0.0, wavelength=8000.0, phase=0.0, dip=0.0, centre=5000.0):
    x = np.arange(-4000.0, 16_001, 250)
    slope = np.tan(np.radians(dip)) * 3000 * np.tanh((x - centre) / 3000)
    return tuple(zip(x, depth + slope + height * np.sin(2 * np.pi * x / wavelength + phase), strict=True))


def line(velocities, bases, signs=None, **survey):
    signs = signs or [1] * len(bases)
    layers = tuple(SyntheticLayer(*layer) for layer in zip(velocities, bases, signs, strict=True))
    return SyntheticLine(layers, **{"shots": 200, "receivers": 60, "noise": 0.1, **survey})


_GENTLE = [folded(350, 30), folded(850, 90, 7000, 1), folded(1500, 140, 9000, 2)]
LINES = {
    "five layers": line(
        [1500, 1900, 2400, 2900, 3500], [*_GENTLE, folded(2000, 120, 9000, 2.4), folded(2600, 60, 12_000)], receivers=80
    ),
    "slow under fast": line([1600, 2900, 2100, 3200], [*_GENTLE, folded(2200, 80)], [1, -1, 1, 1]),
    "dips to 20 degrees": line(
        [1500, 2100, 2700], [folded(550, dip=5), folded(1500, dip=13), folded(2500, dip=20)], length=4.0
    ),
    "opposed dips": line(
        [1700, 2300, 3000], [folded(500, 40), folded(1300, 290, 5000), folded(2400, dip=-10)], length=3.4
    ),
    "shot the other way": line([1500, 2000, 3000], _GENTLE, first_shot=1500, near_offset=-100, receiver_spacing=-50),
    "split spread": line([1500, 2000, 3000], _GENTLE, first_shot=750, receivers=40, near_offset=25, split_spread=True),
}


def random_line(seed):
    """Two to six folded or dipping layers under a random survey, and a velocity to start from."""
    random = np.random.default_rng(seed)
    while True:
        count = random.integers(2, 7)
        thicknesses, growth = random.uniform(250, 700, count), np.arange(1, count + 1) / count
        velocities = np.linspace(random.uniform(1480, 2000), random.uniform(2800, 4600), count) * random.uniform(
            0.95, 1.05, count
        )
        if count > 2 and random.random() < 0.4:
            fast = random.integers(1, count - 1)
            velocities[[fast, fast + 1]] = velocities[[fast + 1, fast]]
        dip, wavelength = random.uniform(-20, 20) * random.choice([0, 1, 1]), random.uniform(5000, 12_000)
        height, phase = random.uniform(0, 0.055) * wavelength * (1 - abs(dip) / 20), random.uniform(0, 6)
        bases = [
            folded(
                depth + 50 * abs(dip) * share, height * share, wavelength, phase + random.uniform(0, 0.6), dip * share
            )
            for depth, share in zip(np.cumsum(thicknesses), growth, strict=True)
        ]
        side, spacing, shot_spacing = random.choice([1, -1]), random.choice([25, 50, 50]), random.choice([50, 50, 100])
        survey = {
            "receivers": int(random.uniform(2200, 4500) / spacing),
            "near_offset": side * random.choice([50, 100, 200]),
            "receiver_spacing": side * spacing,
            "split_spread": random.random() < 0.3,
            "first_shot": 1000,
            "shot_spacing": shot_spacing,
            "shots": int(random.uniform(7000, 10_000) / shot_spacing),
            "length": round(2 * ((thicknesses + 110 * abs(dip) / count) / velocities).sum() + 1.4, 1),
            "frequency": random.choice([18, 25, 25, 35]),
            "noise": random.choice([0, 0.1, 0.1, 0.3]),
        }
        try:
            result = line(velocities, bases, list(random.choice([1, 1, -1, 0.6], count)), **survey)
        except MoveoutError:  # the bases cross
            continue
        if np.diff(result.bases(np.linspace(*result.extent, 99)), axis=0, prepend=0).min() > 130:
            return result, float(random.choice([1500, 2000, 3000]))


def errors(model, x, true_bases, true_velocities):
    """RMS relative errors of each layer, as (velocity, depth). The velocity is read from the grid, mid-layer."""
    bases = np.array([np.interp(x, model.layers.x, base) for base in model.layers.bases])
    middles = true_bases - np.diff(true_bases, axis=0, prepend=0) / 2
    columns = model.sample(x, model.z)
    velocities = np.array(
        [[np.interp(z, model.z, column) for z, column in zip(row, columns, strict=True)] for row in middles]
    )
    return tuple(
        np.sqrt(np.mean((found / truth - 1) ** 2, axis=1))
        for found, truth in ((velocities, np.array(true_velocities)[:, None]), (bases, true_bases))
    )


def line_errors(model, line, margin=500):
    """Over the midpoints that have every offset, less a margin at each end."""
    half = line.offsets / 2
    x = np.linspace(line.shot_x.min() + half.max() + margin, line.shot_x.max() + half.min() - margin, 200)
    return errors(model, x, line.bases(x), [layer.velocity for layer in line.layers])
