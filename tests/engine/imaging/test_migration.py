from dataclasses import replace

import moveout
import numpy as np
import pytest
from moveout import Axis, Domain, Migration, MoveoutError, SyntheticLayer, SyntheticLine, VelocityModel, migrate
from moveout.engine.data.survey import Geometry, TracesInMemory
from moveout.engine.imaging import streaming
from moveout.engine.imaging.traveltimes import TableMaker
from synthetic import peak_position

X, Z = np.arange(-4000.0, 12_000, 100), np.arange(0.0, 2501, 10)
GRADIENT = VelocityModel(X, Z, 1500 + 0.05 * X[:, None] + 0.6 * Z)
FLAT = SyntheticLine((SyntheticLayer(2000, ((0, 700),)),), shots=100, shot_spacing=25, receivers=12, length=1.4)


def first_table(model):
    tables = TableMaker(model, Axis(0.0, 10.0, 251, Domain.DEPTH), 25, 2500).tables(3000, 3000)
    times = tables.times[0]
    return times, tables.first_source, 25.0 * (np.arange(len(times)) - len(times) // 2)[:, None]


def test_traveltimes_in_a_linear_gradient():
    times, source, sideways = first_table(GRADIENT)
    gradient, at_source = np.hypot(0.05, 0.6), 1500 + 0.05 * source
    at_point = at_source + 0.05 * sideways + 0.6 * Z
    exact = np.arccosh(1 + gradient**2 * (sideways**2 + Z**2) / (2 * at_source * at_point)) / gradient
    assert np.abs(times - exact)[np.abs(sideways) <= Z].max() < 1e-4


def test_no_head_wave_arrives_above_a_fast_layer():
    times, _, sideways = first_table(VelocityModel([0], [0, 500, 501], [[1500, 1500, 4000]]))
    assert times[:, 49] == pytest.approx(np.hypot(sideways[:, 0], 490) / 1500, abs=1e-5)


def test_a_flat_event_keeps_its_depth_phase_and_amplitude():
    image = migrate(moveout.synthesize(FLAT), 2000, Migration(dz=2, zmax=1000)).image
    trace = image.data[len(image.data) // 2]
    assert peak_position(trace, image.axis, 700, 100) == pytest.approx(700, abs=1)
    assert trace.max() == pytest.approx(1, abs=0.15)


def test_doubled_traces_and_small_batches_leave_the_image_alone(monkeypatch):
    survey = moveout.synthesize(FLAT)
    plain = migrate(survey, 2000, Migration(offset_bins=6)).image.data
    traces, geometry = np.r_[: survey.trace_count, 300:500], survey.geometry
    geometry = Geometry(geometry.cdps[traces], geometry.offsets[traces], geometry.midpoints[traces])
    doubled = replace(survey, source=TracesInMemory(survey.source.data[traces]), geometry=geometry)
    monkeypatch.setattr(streaming, "_BATCH_SAMPLES", 50_000)
    assert migrate(doubled, 2000, Migration(offset_bins=6)).image.data == pytest.approx(plain, abs=0.02)


def test_the_gradient_line_is_in_place_and_flat(unpacked):
    result = migrate(moveout.open_survey(unpacked("gradient_line.su")), GRADIENT, gather_every=1)
    axis = result.image.axis
    for x, depth in [
        (2000, 600),
        (5000, 600),
        (2000, 2000),
        (5500, 2000),
        (2000, 1150),
        (2500, 1400),
        (4300, 1400),
        (4500, 1200),
    ]:
        index = np.abs(result.image.x - x).argmin()
        assert peak_position(result.image.data[index], axis, depth, 80) == pytest.approx(depth, abs=10)
        gather = result.gathers[index]
        depths = [peak_position(trace, axis, depth, 80) for trace in gather.data[gather.offsets <= 1.6 * depth]]
        assert len(depths) >= 9
        assert np.ptp(depths) < 10


def test_what_cannot_be_migrated_says_why(data):
    with pytest.raises(MoveoutError, match="CDP spacing"):
        migrate(moveout.open_survey(data / "gathers" / "cdp601to610.su"), 2000)
    with pytest.raises(MoveoutError, match="single gather"):
        migrate(moveout.open_survey(data / "gathers" / "cdp700.su"), 2000)
    with pytest.raises(MoveoutError, match="misses the line"):
        migrate(moveout.synthesize(FLAT), VelocityModel([9000, 9900], [0], [[2000], [2000]]))
