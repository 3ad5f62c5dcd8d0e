"""Where the bundle starts."""

import runpy
import sys
from types import ModuleType

from planner.cli.main import main

# pymsis imports MSIS 2, which is never called, and whose terms keep it out of the bundle.
for absent in "pymsis.msis20f", "pymsis.msis21f":
    sys.modules[absent] = ModuleType(absent)

# The window compiles in a child process, by calling this program as if it were Python.
if sys.argv[1:3] == ["-P", "-m"] and sys.argv[-1].startswith("planner.") and sys.argv[-1].endswith(".precompile"):
    runpy.run_module(sys.argv[-1], run_name="__main__")
else:
    sys.exit(main())
