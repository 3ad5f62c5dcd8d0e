"""CCSDS Orbit Ephemeris Messages, as KVN or XML."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from xml.etree.ElementTree import Element

import erfa
import numpy as np

from planner.earth.time import TT_MINUS_UTC_S, julian_date
from planner.formats.orbits.ccsds import ccsds_time, keyword_line, require_earth
from planner.formats.orbits.result import OrbitImport
from planner.scenario.orbit import EphemerisOrbit, EphemerisSegment
from planner.support.errors import InputError

# EME2000 is within a metre of GCRF at a low orbit's radius.
_FRAMES = {"EME2000": "gcrf", "J2000": "gcrf", "GCRF": "gcrf", "ICRF": "gcrf", "TEME": "teme", "ITRF": "itrf"}
_OF_DATE = {"TOD": erfa.pnm80, "MOD": erfa.pmat76}
_STATE_TAGS = ("EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")


@dataclass
class RawSegment:
    place: str
    meta: dict[str, str] = field(default_factory=dict)
    states: list[tuple[str, list[str]]] = field(default_factory=list)  # Each one's place and fields.


def kvn_segments(text: str) -> list[RawSegment]:
    segments: list[RawSegment] = []
    in_covariance = False
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if line == "META_START":
            segments.append(RawSegment(f"line {number}"))
        elif line in ("COVARIANCE_START", "COVARIANCE_STOP"):
            in_covariance = line == "COVARIANCE_START"
        elif in_covariance or not segments or line in ("", "META_STOP") or line.startswith("COMMENT"):
            continue
        elif pair := keyword_line(line):
            segments[-1].meta.setdefault(*pair)
        else:
            segments[-1].states.append((f"line {number}", line.split()))
    return segments


def xml_segments(root: Element) -> Iterator[RawSegment]:
    for number, segment in enumerate(root.iter("segment"), start=1):
        meta = {leaf.tag: (leaf.text or "").strip() for leaf in segment.iterfind("metadata/*")}
        states = [
            (f"segment {number}, state {count}", [state.findtext(tag, "").strip() for tag in _STATE_TAGS])
            for count, state in enumerate(segment.iter("stateVector"), start=1)
        ]
        yield RawSegment(f"segment {number}", meta, states)


def read_oem(segments: Iterable[RawSegment]) -> OrbitImport:
    result, by_object = OrbitImport(), dict[str, list[EphemerisSegment]]()
    for raw in segments:
        try:
            segment = _segment(raw, result)
        except ValueError as fault:
            result.skip(raw.place, fault)
        else:
            by_object.setdefault(raw.meta.get("OBJECT_NAME") or "Object", []).append(segment)
    for name, own in by_object.items():
        try:
            result.add_ephemeris(name, EphemerisOrbit(segments=tuple(own)))
        except InputError as fault:
            result.skip(name, fault)
    return result


def _segment(raw: RawSegment, result: OrbitImport) -> EphemerisSegment:
    if missing := [key for key in ("CENTER_NAME", "REF_FRAME", "TIME_SYSTEM") if key not in raw.meta]:
        raise ValueError(f"the segment has no {missing[0]}")
    require_earth(raw.meta["CENTER_NAME"])
    frame, system = raw.meta["REF_FRAME"].upper(), raw.meta["TIME_SYSTEM"].upper()
    frame = "ITRF" if frame.startswith("ITRF") else frame
    if frame not in _FRAMES and frame not in _OF_DATE:
        raise ValueError(f"frame {frame} is not read; use one of {', '.join([*_FRAMES, *_OF_DATE])}")
    limits = {
        key.lower(): ccsds_time(text, system)
        for key in ("START", "STOP")
        if (text := raw.meta.get(f"USEABLE_{key}_TIME") or raw.meta.get(f"{key}_TIME"))
    }
    times: list[datetime] = []
    states = []
    for place, fields in raw.states:
        try:
            if len(fields) not in (7, 10):
                raise ValueError(f"a state has a time and 6 or 9 numbers, not {len(fields) - 1}")
            time, state = ccsds_time(fields[0], system), [float(text.replace("D", "e")) for text in fields[1:7]]
            if times and time <= times[-1]:
                raise ValueError("its time is not after the one before")
        except ValueError as fault:
            result.skip(place, fault)
        else:
            times.append(time)
            states.append(state)
    if len(times) < 2:
        raise ValueError("a segment needs two states or more")
    elapsed_s, vectors = np.array([(time - times[0]).total_seconds() for time in times]), np.array(states)
    if frame in _OF_DATE:
        from_gcrf = _OF_DATE[frame](*julian_date(times[0].timestamp() + elapsed_s, TT_MINUS_UTC_S))
        vectors = np.einsum("nji,nkj->nki", from_gcrf, vectors.reshape(-1, 2, 3)).reshape(-1, 6)
    samples = np.column_stack([elapsed_s, vectors]).tolist()
    return EphemerisSegment(epoch=times[0], frame=_FRAMES.get(frame, "gcrf"), samples=samples, **limits)
