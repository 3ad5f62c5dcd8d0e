"""The product of each result."""

from collections.abc import Iterator, Sequence
from functools import partial

from planner.access.windows import Windows
from planner.earth.time import iso_text
from planner.formats.export import features
from planner.formats.export.product import Event, MapLayer, Product
from planner.formats.export.result_tables import figures_table, windows_table
from planner.formats.export.sampled_tables import swath_table, track_table
from planner.formats.wording import duration_text
from planner.scenario.model import Scenario
from planner.sensors.platform import Platform


def windows_product(windows: Windows, filtered_by: str = "") -> Product:
    """If the windows are a filtered few, the map has only their satellites and targets."""
    scenario = windows.scenario
    satellites = set(windows["satellite"]) if filtered_by else None
    layers = [
        MapLayer("footprints", partial(features.footprints, windows)),
        MapLayer("swaths", partial(features.swaths, scenario, satellites)),
        MapLayer("tracks", partial(features.tracks, scenario, satellites)),
        MapLayer("targets", partial(features.targets, scenario, set(windows["target"]) if filtered_by else None)),
    ]
    remarks = [("Only windows with", filtered_by)] if filtered_by else []
    tables = {"Windows": windows_table(windows), "Targets": figures_table(windows)}
    return Product(
        tables, scenario, layers, windows, remarks + _remarks(windows.warnings), events=partial(_events, windows)
    )


def _events(windows: Windows) -> Iterator[Event]:
    targets = {target.name: target for target in windows.scenario.targets}
    for window in windows.subset(windows.raw("start").argsort(kind="stable")):
        start_utc_s, stop_utc_s, best_utc_s = (t.timestamp() for t in (window.start, window.stop, window.best_time))
        text = (
            f"{iso_text(start_utc_s)} for {duration_text(window.duration_s)}; best at {iso_text(best_utc_s)}\n"
            f"Off nadir {window.off_nadir_deg:.1f}°, incidence {window.incidence_deg:.1f}°, "
            f"Sun {window.sun_elevation_deg:.1f}°, {window.direction}, to the {window.side}"
        )
        title, place = f"{window.target}: {window.satellite} {window.sensor}", targets[window.target]
        yield Event(window[:3], title, text, (start_utc_s, stop_utc_s), place.lat_deg, place.lon_deg)


def figures_product(windows: Windows, filtered_by: str = "") -> Product:
    whole = windows_product(windows, filtered_by)
    return Product({"Targets": whole.tables["Targets"]}, whole.scenario, remarks=whole.remarks)


def track_product(scenario: Scenario, platforms: Sequence[Platform], step_s: float) -> Product:
    layers = [MapLayer("tracks", partial(features.tracks, scenario, None))]
    remarks = _remarks([warning for platform in platforms for warning in platform.warnings])
    return Product({"Track": track_table(scenario, platforms, step_s)}, scenario, layers, remarks=remarks)


def swath_product(scenario: Scenario, platforms: Sequence[Platform], step_s: float) -> Product:
    layers = [MapLayer("swaths", partial(features.swaths, scenario, None))]
    remarks = _remarks([warning for platform in platforms for warning in platform.warnings])
    return Product({"Swath": swath_table(scenario, platforms, step_s)}, scenario, layers, remarks=remarks)


def _remarks(warnings: Sequence[str]) -> list[tuple[str, str]]:
    return [("Warning", warning) for warning in warnings]
