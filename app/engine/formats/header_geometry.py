"""Offsets, positions along the line and CDPs, from trace headers."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Array
from ..data.settings import ImportOptions
from ..data.survey import Geometry

GEOMETRY_FIELDS = (
    "FieldRecord", "CDP", "offset", "SourceGroupScalar", "SourceX", "SourceY", "GroupX", "GroupY",
)  # fmt: skip


def apply_scalar(values: Array, scalar: Array) -> Array:
    """SEG-Y's scalars multiply when positive and divide when negative; zero means one."""
    return np.where(scalar < 0, values / np.maximum(-scalar, 1), values * np.maximum(scalar, 1))


def geometry_from_headers(
    columns: Mapping[str, Array], options: ImportOptions, metres: float, warnings: list[str]
) -> Geometry:
    """`metres` is the length of the headers' unit. Anything worked out or doubted is added to `warnings`."""
    sources, receivers = (
        metres * np.column_stack([apply_scalar(columns[end + axis], columns["SourceGroupScalar"]) for axis in "XY"])
        for end in ("Source", "Group")
    )
    has_coordinates = bool(sources.any() or receivers.any())
    distances = np.hypot(*(receivers - sources).T)
    offsets = metres * columns["offset"]
    if options.offsets:
        offsets = metres * (options.offsets[0] + options.offsets[1] * _channels(columns["FieldRecord"]))
    elif not offsets.any() and distances.any() and sources.any() and receivers.any():
        offsets = distances
        warnings.append("The offsets are zero in the headers, so they are worked out from the coordinates.")
    elif has_coordinates:
        conflicts = np.abs(distances - np.abs(offsets)) > 0.05 * np.abs(offsets) + 5
        if conflicts.mean() > 0.1:
            has_coordinates = False
            warnings.append(
                f"The coordinates of {conflicts.sum()} traces contradict their offsets, so only the offsets are used."
            )

    cdps = columns["CDP"]
    spacing = options.cdp_spacing and options.cdp_spacing * metres
    if options.single_gather:
        return Geometry(np.full_like(cdps, max(cdps.min(), 1)), offsets)
    if not has_coordinates:
        if not cdps.any():
            warnings.append("The headers hold neither CDPs nor coordinates, so the file is taken as one gather.")
            return Geometry(np.ones_like(cdps), offsets)
        return Geometry(cdps, offsets, (cdps - cdps.min()) * spacing if spacing else None)

    midpoints, is_3d = _along_line((sources + receivers) / 2, cdps)
    if not cdps.any():
        spacing = spacing or _natural_bin(midpoints, offsets, sources)
        cdps = 1 + np.floor((midpoints - midpoints.min()) / spacing + 0.499).astype(np.int64)
        warnings.append(f"The CDP header is unset, so CDPs are binned every {spacing:.4g} m from the coordinates.")
    return Geometry(cdps, offsets, midpoints, is_3d)


def _channels(records: Array) -> Array:
    """Each trace's place within its shot record, from zero."""
    order = np.argsort(records, kind="stable")
    channels = np.empty_like(order)
    channels[order] = np.arange(len(order)) - np.searchsorted(records[order], records[order])
    return channels


def _along_line(midpoints: Array, cdps: Array) -> tuple[Array, bool]:
    """Positions along the best straight line, and whether the midpoints cover an area instead.

    A line that runs along x keeps its coordinate, so that models share it. Any other is measured from its first CDP.
    """
    if np.ptp(midpoints[:, 1]) <= 0.01 * np.ptp(midpoints[:, 0]):
        return midpoints[:, 0], False
    centred = midpoints - midpoints.mean(axis=0)
    across, along = (centred @ np.linalg.eigh(centred.T @ centred)[1]).T
    if along @ (cdps - cdps.mean() if np.ptp(cdps) else centred[:, 0] + 1e-3 * centred[:, 1]) < 0:
        along = -along
    # A crooked line wanders too, but is narrow wherever it is cut.
    order = np.argsort(along)
    width = np.median([np.ptp(across[cut]) for cut in np.array_split(order, min(50, len(order)))])
    return along - along.min(), bool(len(np.unique(cdps)) != 1 and width > max(0.1 * np.ptp(along), 50))


def _natural_bin(midpoints: Array, offsets: Array, sources: Array) -> float:
    """Half the receiver interval; for traces that share no source, the midpoint interval."""
    order = np.lexsort((midpoints, sources[:, 1], sources[:, 0]))
    same_shot = ~np.diff(sources[order], axis=0).any(axis=1)
    for steps in (np.diff(midpoints[order])[same_shot], np.diff(np.sort(midpoints))):
        steps = steps[steps > 0.01]
        if steps.size:
            # The mean of the usual steps, since whole-metre headers turn 12.5 m into 12 and 13.
            usual = np.percentile(steps, 50, method="lower")
            return float(steps[np.abs(steps - usual) <= 0.25 * usual].mean())
    return max(float(np.abs(offsets).max()), 1.0)
