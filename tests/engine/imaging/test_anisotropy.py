import moveout
import numpy as np
import pytest
from known_lines import ISOTROPIC, VTI, depth_errors
from moveout import Axis, Migration, Survey, SyntheticLayer, SyntheticLine, migrate, migrate_stack
from moveout.engine.data.survey import Geometry, TracesInMemory
from moveout.engine.fitting.stripping import with_ties
from synthetic import PAPER_DEPTHS, PAPER_MODELS, peak_position, ricker


def test_kirchhoff_places_and_flattens_the_vti_line(unpacked):
    survey = moveout.open_survey(unpacked("vti_line.su"))
    right, wrong = (migrate(survey, model, gather_every=1) for model in (VTI, ISOTROPIC))
    assert depth_errors(right.image, right.gathers).max() < 10
    assert depth_errors(wrong.image, wrong.gathers, reach=200).max(axis=1).min() > 50


def test_beams_place_the_vti_stack(unpacked):
    survey = moveout.open_survey(unpacked("vti_zero_offset.su"))
    assert depth_errors(migrate_stack(survey, VTI).image).max() < 10
    assert depth_errors(migrate_stack(survey, ISOTROPIC).image, reach=200)[0, 3] > 50
    assert "ε and δ are left out" in migrate_stack(survey, VTI, "phase-shift").warnings[0]


@pytest.mark.parametrize(("method", "sideways"), [("phase-shift", 0), ("gaussian-beam", 0), ("gaussian-beam", 0.1)])
def test_a_45_degree_reflector_in_a_gradient(method, sideways):
    """A linear velocity's traveltimes are known, and a reflection takes the least of them."""
    x, axis, along = np.arange(0.0, 6000, 12.5), Axis(0.0, 0.004, 900), np.linspace(0, 2400, 2401)
    speeds = (1800 + sideways * x[:, None]) * (1800 + sideways * (1000 + along) + 0.5 * along)
    gradient = np.hypot(sideways, 0.5)
    one_way = np.arccosh(1 + gradient**2 * ((x[:, None] - 1000 - along) ** 2 + along**2) / (2 * speeds)) / gradient
    data = ricker(axis.values - 2 * one_way.min(axis=1)[:, None], 20) * (x > 1100)[:, None]
    stack = Survey(TracesInMemory(data), axis, Geometry(np.arange(len(x)), 0 * x, x, is_stack=True))
    z = np.linspace(0, 2000, 201)
    model = moveout.VelocityModel(x, z, 1800 + sideways * x[:, None] + 0.5 * z)
    image = migrate_stack(stack, model, method).image
    for depth in (400, 700, 1000, 1300):
        trace = image.data[np.abs(image.x - 1000 - depth).argmin()]
        assert peak_position(trace, image.axis, depth, 150) == pytest.approx(depth, abs=10)


@pytest.mark.parametrize("name", PAPER_MODELS)
def test_from_gathers_through_epsilon_and_delta_to_the_depths(name):
    rocks = PAPER_MODELS[name]
    layers = tuple(
        SyntheticLayer(v0, ((0, base),), 1, *thomsen) for base, (v0, *thomsen) in zip(PAPER_DEPTHS, rocks, strict=True)
    )
    line = SyntheticLine(layers, 120, 0, 25, 72, 25, 25, length=1.4, interval=0.002, frequency=40, noise=0.05)
    survey = moveout.synthesize(line)
    gather = survey.gather(survey.typical_cdps(1)[0], supergather=3)
    events = []
    for time in np.cumsum(2 * np.diff(PAPER_DEPTHS, prepend=0) / rocks[:, 0]).round(2):
        seed = moveout.Event(gather.cdp, str(time), (moveout.snap_point(gather, 25, time),))
        events.append(moveout.track_event(gather, seed, np.arange(1500.0, 5000, 20)))
    model = moveout.layer_model([moveout.strip_layers(with_ties(events, PAPER_DEPTHS))], survey).model
    assert model.layers.anisotropy[0] == pytest.approx(rocks[0, 1:], abs=0.01)
    for image in (migrate(survey, model, Migration(zmax=1400)).image, migrate_stack(survey, model).image):
        trace = image.data[len(image.data) // 2]
        assert [peak_position(trace, image.axis, each, 80) for each in PAPER_DEPTHS] == pytest.approx(
            PAPER_DEPTHS, rel=0.01
        )


def test_keeping_the_moveout_keeps_vertical_times_and_nmo_velocities():
    changed = ISOTROPIC.with_anisotropy(0.2, 0.1, keep_moveout=True)
    assert changed.velocity * np.sqrt(1.2) == pytest.approx(ISOTROPIC.velocity)
    assert changed.depth_at(1.0) * np.sqrt(1.2) == pytest.approx(ISOTROPIC.depth_at(1.0))
