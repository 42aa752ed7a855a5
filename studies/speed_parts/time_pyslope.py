"""Times pySlope's search by Bishop's method on the first ACADS slope (Giam and Donald 1989), and prints JSON."""

import json
import time
from importlib.metadata import version

from pyslope import Material, Slope


def search():
    slope = Slope(height=10, angle=None, length=20)
    slope.set_materials(Material(unit_weight=20, friction_angle=19.6, cohesion=3, depth_to_bottom=20))
    # The fewest circles that it allows.
    slope.update_analysis_options(slices=25, iterations=500)
    start = time.process_time()
    slope.analyse_slope()
    return time.process_time() - start, slope.get_min_FOS()


seconds, factor = min(search() for _ in range(3))
print(json.dumps({"version": version("pyslope"), "cpu_s_per_solve": seconds, "safety_factor": factor}))
