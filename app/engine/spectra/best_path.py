"""The best path through the peaks of a spectrum, reduced to the few picks that a person would make."""

import numpy as np

from ..arrays import Array
from ..compiled import kernel
from ..data.picks import Pick, VelocityFunction
from .peaks import Peaks
from .significance import sureness

MOST_PICKS = 20
_SURE_EVIDENCE = 22.0
"""What the best of the thousands of independent cells in a panel of noise stays below."""
_FASTEST_INTERVAL = 7500.0
_SLOWEST_INTERVAL = 0.75
"""As a share of the RMS velocity above."""
_BEND_COST = 1.0
"""The price of a change of interval velocity by a factor e, in the unit of `Peaks.gains`."""
_PICK_COST = 0.15
_DOUBT_COST = 0.4
"""The further price of a pick that noise could well have made."""


def best_path(peaks: Peaks, corridor: Array | None = None) -> VelocityFunction:
    """The chain of peaks that stacks best with plausible interval velocities; empty if noise could have made it.

    `corridor` is the expected velocity at each peak, or NaN. Peaks count for less the further they are from it.
    """
    if not peaks.times.size:
        return VelocityFunction()
    trust = np.ones(len(peaks.times))
    if corridor is not None:
        departure = np.nan_to_num(np.log(peaks.velocities / corridor))
        trust /= 1 + (departure / np.hypot(0.05, peaks.spread)) ** 2
    chain = _few_picks(peaks, trust)
    multiples = _likely_multiples(peaks, chain)
    if multiples[chain].any():
        chain = _few_picks(peaks, np.where(multiples, 0.3 * trust, trust))
    if not _is_signal(peaks.evidence[chain] * _resolved(peaks)[chain]):
        return VelocityFunction()
    rows = np.column_stack([peaks.times.round(4), peaks.velocities.round(1), peaks.sigmas.round(1)])[chain].tolist()
    return VelocityFunction(tuple(Pick(time, velocity, True, sigma=sigma) for time, velocity, sigma in rows))


def _likely_multiples(peaks: Peaks, chain: Array) -> Array:
    """Peaks with a faster rival nearby that are slower than a sure pick above, or lie where two picks add up."""
    times, velocities = peaks.times, peaks.velocities
    sure = chain[(peaks.evidence[chain] > _SURE_EVIDENCE) & (peaks.spread[chain] < 0.03)]
    fastest_above = np.maximum.accumulate(np.append(0, velocities[sure]))
    slower = velocities < 0.99 * fastest_above[np.searchsorted(times[sure], times)]

    # Time and V²t both add up along a path that bounces at the surface.
    legs = np.array([times[sure], velocities[sure] ** 2 * times[sure]])
    bounced = (legs[:, :, None] + legs[:, None, :2]).reshape(2, -1)
    on_time = np.abs(times[:, None] - bounced[0]) < 0.5 * peaks.period
    repeated = on_time & (np.abs(velocities[:, None] / np.sqrt(bounced[1] / bounced[0]) - 1) < 0.02)

    later = (times - times[:, None]) / peaks.period
    rivals = (later > -6) & (later < 12) & (velocities > 1.04 * velocities[:, None])
    return (slower | repeated.any(axis=1)) & (rivals & (peaks.evidence > _SURE_EVIDENCE / 2)).any(axis=1)


def _resolved(peaks: Peaks) -> Array:
    """1 where the offsets pin a peak's velocity down, falling to 0 where they leave it open."""
    return 1 / (1 + (peaks.spread / 0.15) ** 2)


def _few_picks(peaks: Peaks, trust: Array) -> Array:
    """The strongest chain, with the price of a pick raised until few enough are left."""
    # A loud, lone event deserves a pick of its own even where the function would pass through it anyway.
    loudness = peaks.strength * np.maximum(peaks.strength, 1)
    sure = sureness(peaks.evidence)
    reward = loudness * sure * _resolved(peaks) * trust
    gains = peaks.gains * np.sqrt(np.outer(trust, trust))
    price = _PICK_COST
    while True:
        net = reward - price - _DOUBT_COST * (1 - sure)
        chain = _strongest_chain(peaks.times, peaks.velocities, net, gains, peaks.tails, 2.5 * peaks.period)
        if len(chain) <= MOST_PICKS:
            return chain
        price = 1.25 * price + 0.02


def _is_signal(evidence: Array) -> bool:
    """One sure peak, or several that are fairly sure and agree on a trend."""
    return bool(np.maximum(evidence - 0.55 * _SURE_EVIDENCE, 0).sum() > 0.45 * _SURE_EVIDENCE)


@kernel
def _strongest_chain(
    times: Array, velocities: Array, reward: Array, gains: Array, tails: Array, separation: float
) -> Array:
    """Dynamic programming over pairs of successive picks, since the cost of a bend depends on two intervals."""
    count = len(times)
    # Index [lower, upper] is the interval between two peaks; [i, i] is the one from the surface down to peak i.
    score = np.full((count, count), -1e9)
    logarithm = np.zeros((count, count))
    previous = np.zeros((count, count), np.int64)
    for lower in range(count):
        score[lower, lower] = reward[lower] + gains[lower, lower]
        logarithm[lower, lower] = np.log(velocities[lower])
        for upper in range(lower):
            thickness = times[lower] - times[upper]
            if thickness < separation:
                continue
            squared = (velocities[lower] ** 2 * times[lower] - velocities[upper] ** 2 * times[upper]) / thickness
            fastest = max(_FASTEST_INTERVAL, 1.3 * velocities[upper])
            if not (_SLOWEST_INTERVAL * velocities[upper]) ** 2 <= squared <= fastest**2:
                continue
            logarithm[lower, upper] = 0.5 * np.log(squared)
            best = -1e9
            for above in range(upper + 1):
                bend = logarithm[lower, upper] - logarithm[upper, above]
                # Velocity usually rises with depth, so a fall costs more.
                total = score[upper, above] - _BEND_COST * bend**2 * (1.5 if bend < 0 else 0.5)
                if total > best:
                    best, previous[lower, upper] = total, above
            # Multiples keep the velocity of the reflector that made them; primaries go on getting faster.
            primary = 0.5 + 0.5 * min(max((np.sqrt(squared) / velocities[upper] - 1) / 0.1, 0.0), 1.0)
            score[lower, upper] = best + reward[lower] + primary * gains[upper, lower]
    lower = upper = 0
    for last in range(count):
        for before in range(last + 1):
            if score[last, before] + 0.5 * tails[last] > score[lower, upper] + 0.5 * tails[lower]:
                lower, upper = last, before
    chain = [lower]
    while upper != lower:
        chain.append(upper)
        lower, upper = upper, previous[lower, upper]
    return np.array(chain[::-1])
