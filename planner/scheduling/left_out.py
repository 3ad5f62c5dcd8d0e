"""Why a target has fewer images than it asks for."""

from collections import Counter

import numpy as np

from planner.scheduling.chances import Shot
from planner.scheduling.load import loads_of
from planner.scheduling.replay import Replay
from planner.support.arrays import Flags, Ints

_FORBIDDEN, _TOO_SHORT, _TOO_SOON, _RECORDER, _ORBIT, _LOST, _FREE = range(7)
_CAUSES = {
    _LOST: "lost to other images",
    _RECORDER: "recorder full",
    _ORBIT: "orbit's imaging time used up",
    _TOO_SOON: "too close to its other images",
    _FORBIDDEN: "forbidden",
    _TOO_SHORT: "window shorter than the image",
    _FREE: "nothing in the way; plan again",
}
_MOST_NAMED = 4


def reasons_left_out(replay: Replay, is_short: Flags) -> dict[int, str]:
    """For each target that `is_short` marks: what stands in the way, and in how many of its windows."""
    setting, windows = replay.setting, replay.setting.windows
    rows = np.flatnonzero(is_short[windows.coded("target")[1]])
    targets = windows.coded("target", rows)[1]
    order = np.lexsort((windows.raw("off_nadir_deg")[rows], targets))
    rows, targets = rows[order], targets[order]
    causes, rivals, images = _causes(replay, rows)
    edges, reasons = np.searchsorted(targets, np.arange(len(is_short) + 1)), {}
    for target in np.flatnonzero(is_short).tolist():
        own = slice(edges[target], edges[target + 1])
        counts = Counter(causes[own].tolist())
        if not counts or not setting.priorities[target]:
            reasons[target] = "its priority is 0" if counts else "no window"
            continue
        words = dict(_CAUSES)
        if _LOST in counts:
            first, stop = rivals[own][(causes[own] == _LOST).argmax()]
            words[_LOST] = _lost_to(replay, images[first:stop])
        if not setting.is_point[target]:
            words[_FREE] = "no more new ground to take"
        total = counts.total()
        reasons[target] = "; ".join(
            text + (f" ({counts[cause]:,} of {total:,} windows)" if total > 1 else "")
            for cause, text in words.items()
            if cause in counts
        )
    return reasons


def _lost_to(replay: Replay, rows: Ints) -> str:
    names = list(dict.fromkeys(replay.activities[row].target for row in rows.tolist()))
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return f"lost to {', '.join(names[:_MOST_NAMED])}{more} on {replay.activities[rows[0]].satellite}"


def _causes(replay: Replay, rows: Ints) -> tuple[Ints, Ints, Ints]:
    """For each window: its cause, and the range of the images near it among the images, by satellite and time."""
    setting, windows = replay.setting, replay.setting.windows
    images = np.flatnonzero(replay.is_known & replay.is_image)
    images = images[np.argsort(replay.satellite[images], kind="stable")]
    shots = [Shot.of(replay.activities[row], setting) for row in images.tolist()]
    downlinks = replay.is_known & ~replay.is_image
    sending_utc_s = np.column_stack([replay.start_utc_s, replay.stop_utc_s])[downlinks]
    loads = loads_of(setting, shots, replay.satellite[downlinks], sending_utc_s)
    sensors, targets, satellites = (
        windows.coded("sensor", rows)[1],
        windows.coded("target", rows)[1],
        windows.satellite_indices(rows),
    )
    starts_utc_s, stops_utc_s = windows.raw("start")[rows], windows.raw("stop")[rows]
    needed_s = np.minimum(
        np.where(setting.is_point[targets], setting.imaging_s[targets], 1), stops_utc_s - starts_utc_s
    )
    needed_gbit = needed_s * np.array([sensor.data_gbit_s or 0 for _, sensor in setting.sensors])[sensors]
    causes, rivals = np.full(len(rows), _FREE), np.zeros((len(rows), 2), dtype=np.int64)
    for index in np.unique(satellites).tolist():
        own, load = np.flatnonzero(satellites == index), loads[index]
        slew = load.satellite.slew if any(sensor.is_steered for sensor in load.satellite.sensors) else None
        # Images in the window are named; failing those, the ones within a half turn of it.
        for reach_s in (slew.settle_s + 180 / slew.rate_deg_s if slew else 0, slew.settle_s if slew else 0):
            first = np.searchsorted(load.spans_utc_s[:, 1], starts_utc_s[own] - reach_s)
            stop = np.searchsorted(load.spans_utc_s[:, 0], stops_utc_s[own] + reach_s)
            near = own[stop > first]
            rivals[near] = np.column_stack([first, stop])[stop > first] + replay.satellite[images].searchsorted(index)
            causes[near] = _LOST
        ends_utc_s = starts_utc_s[own], stops_utc_s[own] - needed_s[own]
        causes[own[np.maximum(*map(load.orbit_room_s, ends_utc_s)) < needed_s[own] - 1e-3]] = _ORBIT
        causes[own[np.maximum(*map(load.recorder_room_gbit, ends_utc_s)) < needed_gbit[own] - 1e-4]] = _RECORDER
    for row in images[setting.repeats[replay.target[images]] > 1].tolist():
        own = np.arange(*np.searchsorted(targets, [replay.target[row], replay.target[row] + 1]))
        gap_s = getattr(setting.scenario.targets[replay.target[row]], "min_gap_s", 0) or 0
        fits_before = starts_utc_s[own] + needed_s[own] + gap_s <= replay.start_utc_s[row]
        causes[own[~fits_before & (stops_utc_s[own] - needed_s[own] - gap_s < replay.stop_utc_s[row])]] = _TOO_SOON
    causes[setting.is_too_short[rows]], causes[setting.is_forbidden[rows]] = _TOO_SHORT, _FORBIDDEN
    return causes, rivals, images
