"""400 designs of one satellite against 100 cities over 7 days, warm. Target: 10 s on two cores."""

import time

import planner
from planner.formats.gazetteer import all_places
from planner.studies.model import Study
from planner.studies.run import Run, finished
from planner.support.task import Task


def main():
    cities = sorted((place for place in all_places() if place.region), key=lambda place: -place.population)[:100]
    scenario = planner.design("sun-synchronous")
    scenario = scenario.changed(
        targets=[city.target() for city in cities], stop=scenario.start + 7 * (scenario.stop - scenario.start)
    )
    study = Study(
        scenario=scenario,
        vary=[
            {"key": "height_km", "first": 400, "last": 1350, "count": 20},
            {"key": "inclination_deg", "first": 5, "last": 100, "count": 20},
        ],
        figures=["total_dwell_s", "mean_dwell_s", "passes", "mean_gap_s", "longest_gap_s", "first_access_s"],
    )
    planner.find_windows(scenario)
    began = time.perf_counter()
    *_, preview = Run(study, None, Task()).preview()
    previewed = time.perf_counter()
    result = finished(study, None, None, Task())
    print(f"{result.summary} in {time.perf_counter() - previewed:.1f} s; their preview in {previewed - began:.2f} s")
    errors = abs(preview.preview_of("total_dwell_s") / result.columns["total_dwell_s"] - 1)
    print(f"the preview's total dwell is off by {sorted(errors)[200]:.1%} at the median")


if __name__ == "__main__":
    main()
