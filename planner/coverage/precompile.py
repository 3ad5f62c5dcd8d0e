"""Compiling the kernels of the maps of merit. They are apart, so that the first launch does not wait for them."""

from planner.access.precompile import smallest_scenario
from planner.coverage.study import merit_maps
from planner.support.kernel_cache import mark_kernels_cached

if __name__ == "__main__":
    merit_maps(smallest_scenario(), resolution_km=1000)
    mark_kernels_cached("planner.coverage.precompile")
