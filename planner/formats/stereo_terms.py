"""Stereo and scans in words, and the range of convergence that an order gets if it names none."""

from planner.scenario.stereo import Stereo, base_to_height

# The Ames Stereo Pipeline's guidelines for selecting stereo pairs call 10° to 60° reasonable.
# A triplet's steps are at most half of that, so that its outer pair keeps to the range too.
USUAL_CONVERGENCE_DEG = {2: (10.0, 60.0), 3: (10.0, 30.0)}
SET_NAMES = {2: "stereo pair", 3: "stereo triplet"}


def range_text(least_deg: float, most_deg: float) -> str:
    return (
        f"{least_deg:.3g}° to {most_deg:.3g}° (B/H {base_to_height(least_deg):.2f} to {base_to_height(most_deg):.2f})"
    )


def stereo_text(stereo: Stereo) -> str:
    steps = " from view to view" * (stereo.views > 2)
    angles = range_text(stereo.min_convergence_deg, stereo.max_convergence_deg)
    return f"{SET_NAMES[stereo.views]}, converging at {angles}{steps}"


def convergence_text(convergence_deg: float) -> str:
    return f"{convergence_deg:.1f}° (B/H {base_to_height(convergence_deg):.2f})"


def scan_text(azimuth_deg: float | None, *, either_way: bool) -> str:
    if azimuth_deg is None:
        return ""
    return f"scans towards {azimuth_deg:g}°" + (f" or {(azimuth_deg + 180) % 360:g}°" if either_way else " only")
