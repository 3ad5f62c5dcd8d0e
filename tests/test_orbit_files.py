"""TLE, OMM and OEM files."""

import json
from datetime import UTC, datetime

import numpy as np
import oracle
import pytest
from cases import SHARED, START, cone, elements, needs_shared, scenario, target, tle, windows_of
from celestrak_server import omm_record
from skyfield.api import load
from skyfield.framelib import true_equator_and_equinox_of_date
from skyfield.sgp4lib import TEME

import planner
from planner.formats.orbits.read import read_orbits
from planner.orbits.build import build_propagator
from planner.scenario.file import from_values, save
from planner.scenario.orbit import EphemerisOrbit

T0 = oracle.seconds(START)
LINE1, LINE2 = tle()["line1"], tle()["line2"]
RECORD = omm_record(epoch="2026-03-01T00:00:00.000000")
KEPLER = elements(7000.0, 0.02, 51.6)


def omm_files():
    quoted = {key: str(value) for key, value in RECORD.items()} | {"CENTER_NAME": "EARTH", "DECAY_DATE": None}
    leaves = "".join(f"<n:{key}>{value}</n:{key}>" for key, value in RECORD.items())
    by_day = RECORD | {"EPOCH": "2026-060T00:00:00", "INCLINATION": "98.5 [deg]"}
    return {
        "json": json.dumps([RECORD]),
        "json of strings": json.dumps(quoted),
        "csv": ",".join(RECORD) + "\n" + ",".join(map(str, RECORD.values())),
        "csv from a spreadsheet": "Orbits\n"
        + ";".join(RECORD).lower()
        + "\n"
        + ";".join(str(v).replace(".", ",") for v in RECORD.values()),
        "xml": f'<?xml version="1.0"?><ndm><n:omm><body>{leaves}</body></n:omm></ndm>',
        "kvn": "CCSDS_OMM_VERS = 2.0\nCOMMENT a = b\n" + "\n".join(f"{key} = {value}" for key, value in by_day.items()),
        "tle": f"0 SENTINEL-2B\r\n{LINE1}\r\n{LINE2}\r\n",
        "pasted tle": f"\ufeffSENTINEL-2B  \r\r  {LINE1[:68]}\r{LINE2}".replace(" ", "\u00a0"),
    }


@pytest.mark.parametrize("style", omm_files())
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_every_style_gives_the_same_flight(style, encoding):
    read = read_orbits(omm_files()[style].encode(encoding))
    (entry,), times = read.entries, T0 + np.array([0.0, 86400])
    assert (entry.name, entry.catalog_number, read.warnings) == ("SENTINEL-2B", 90001, [])
    assert build_propagator(entry.orbit).states_teme(times)[0] == pytest.approx(
        oracle.states(tle(), times)[0], abs=1e-5
    )


@pytest.mark.parametrize(("field", "number"), [("A0001", 100001), ("Z9999", 339999), ("J0000", 180000), ("   58", 58)])
def test_alpha_5_and_padded_numbers(field, number):
    (entry,) = read_orbits(f"{LINE1[:68]}\n{LINE2[:68]}".replace("90001", field).encode()).entries
    assert (entry.catalog_number, entry.name) == (number, f"Object {number}")


def test_each_fault_in_a_tle_file_is_reported_with_its_line():
    wrong_sum = LINE2[:68] + str((int(LINE2[68]) + 1) % 10)
    read = read_orbits(
        "\n".join(["A", LINE1, wrong_sum, "B", LINE1, "C", LINE1, LINE2[:50], LINE2, "D", LINE1, LINE2]).encode()
    )
    assert [entry.name for entry in read.entries] == ["A", "D"]
    assert read.notes[0].startswith("line 3 has checksum")
    assert [text.split(":")[0] for text in read.skipped] == ["line 5", "line 7", "line 9"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("No GP data found", "it begins: No GP data found"),
        (json.dumps([RECORD | {"MEAN_ELEMENT_THEORY": "DSST"}]), "not for SGP4"),
        (json.dumps([RECORD | {"EPHEMERIS_TYPE": 4}]), "other than SGP4"),
        (json.dumps([RECORD | {"EPOCH": "32:52.1"}]), "spreadsheet may have cut it"),
        ('<!DOCTYPE x [<!ENTITY e "v">]><omm><MEAN_MOTION>&e;</MEAN_MOTION></omm>', "uses entities"),
    ],
)
def test_what_cannot_be_flown_is_refused(text, message):
    with pytest.raises(planner.InputError, match=message):
        read_orbits(text.encode())


def oem_segment(elapsed_s, frame="TEME", system="UTC", more=""):
    times = T0 + np.asarray(elapsed_s, dtype=float)
    r, v = oracle.states(KEPLER, times)
    sky_times = load.timescale().utc(2026, 3, 1, 0, 0, times - T0)
    turn = TEME.rotation_at(sky_times).transpose(2, 1, 0)
    if frame == "ITRF2014":
        turn, v = oracle.teme_to_itrf(times), v - np.cross(oracle.SPIN, r)
    elif frame == "TOD":
        turn = true_equator_and_equinox_of_date.rotation_at(sky_times).transpose(2, 0, 1) @ turn
    if frame != "TEME":
        r, v = (np.einsum("nij,nj->ni", turn, vectors) for vectors in (r, v))
    stamps = [datetime.fromtimestamp(t + {"UTC": 0, "TAI": 37, "GPS": 18}[system], UTC) for t in times]
    rows = [
        f"{stamp:%Y-%jT%H:%M:%S.%f} " + " ".join(f"{x:.9f}" for x in (*a, *b))
        for stamp, a, b in zip(stamps, r, v, strict=True)
    ]
    meta = f"OBJECT_NAME = sat\nCENTER_NAME = EARTH\nREF_FRAME = {frame}\nTIME_SYSTEM = {system}\n{more}"
    return "\n".join(["META_START", meta, "META_STOP", *rows, "COVARIANCE_START", "1.0", "COVARIANCE_STOP", ""])


def oem_orbit(*segments):
    read = read_orbits(("CCSDS_OEM_VERS = 2.0\n" + "".join(segments)).encode())
    assert read.warnings == []
    return read.entries[0].orbit


@pytest.mark.parametrize(
    ("frame", "system", "tolerance_km"),
    [("TEME", "UTC", 1e-4), ("EME2000", "TAI", 1e-3), ("ITRF2014", "GPS", 1e-4), ("TOD", "UTC", 5e-3)],
)
def test_an_oem_is_interpolated_between_its_samples(frame, system, tolerance_km):
    orbit, times = oem_orbit(oem_segment(range(0, 7201, 240), frame, system)), T0 + np.linspace(0, 7200, 401)
    position_km, velocity_km_s = build_propagator(orbit).states_teme(times)
    assert position_km == pytest.approx(oracle.states(KEPLER, times)[0], abs=tolerance_km)
    assert velocity_km_s == pytest.approx(oracle.states(KEPLER, times)[1], abs=1e-5)


def test_an_oem_as_xml():
    tags = ["EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"]
    rows = [line.split() for line in oem_segment([0, 60, 120]).splitlines() if line[:4] == "2026"]
    states = "".join(
        "<stateVector>" + "".join(f"<{t}>{x}</{t}>" for t, x in zip(tags, row, strict=True)) + "</stateVector>"
        for row in rows
    )
    meta = "<OBJECT_NAME>sat</OBJECT_NAME><CENTER_NAME>Earth</CENTER_NAME>"
    meta += "<REF_FRAME>TEME</REF_FRAME><TIME_SYSTEM>UTC</TIME_SYSTEM>"
    xml = f"<oem><body><segment><metadata>{meta}</metadata><data>{states}</data></segment></body></oem>"
    assert read_orbits(xml.encode()).entries[0].orbit == oem_orbit(oem_segment([0, 60, 120]))


def test_windows_stop_at_an_oems_ends_and_gaps_and_it_survives_saving(tmp_path):
    useable = "USEABLE_STOP_TIME = 2026-03-01T19:00:00"
    hours = [(1, 4, ""), (4, 9, ""), (12, 20, useable)]
    orbit = oem_orbit(*(oem_segment(range(3600 * a, 3600 * b + 1, 120), more=more) for a, b, more in hours))
    places = [target(lat, lon) for lat in (-40, 0, 40) for lon in range(0, 360, 20)]
    save(from_values(scenario(orbit, cone(80), places)), tmp_path / "s.json")
    windows, expected = planner.find_windows(planner.load(tmp_path / "s.json")), []
    for window in windows_of(scenario(KEPLER, cone(80), places)):
        for first_h, last_h in (1, 9), (12, 19):
            start, stop = (
                max(window.start.timestamp() - T0, 3600 * first_h),
                min(window.stop.timestamp() - T0, 3600 * last_h),
            )
            expected += [(start, stop)] if start < stop else []
    assert np.sort(windows.raw("start")) - T0 == pytest.approx(sorted(start for start, _ in expected), abs=3e-3)
    assert np.sort(windows.raw("stop")) - T0 == pytest.approx(sorted(stop for _, stop in expected), abs=3e-3)
    assert windows["clipped"].any()
    assert "with 1 gap" in windows.warnings[0]


@needs_shared
def test_the_crowded_samples_of_a_real_burn_do_not_disturb_their_neighbours():
    orbit: EphemerisOrbit = read_orbits((SHARED / "samples/orbits/iss_2023-04-28.oem").read_bytes()).entries[0].orbit
    propagator, span_s = build_propagator(orbit), orbit.segments[0].samples[-1][0]
    r, v = propagator.states_teme(propagator.epoch_utc_s + np.arange(0, span_s, 10.0))
    # Its acceleration is gravity's, to within J2 and the thrust.
    gravity = -oracle.MU * r / np.linalg.norm(r, axis=1, keepdims=True) ** 3
    assert np.abs(np.diff(v, axis=0) / 10 - (gravity[1:] + gravity[:-1]) / 2).max() < 1e-4
