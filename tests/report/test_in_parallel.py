import os
import sys
import time

import pytest

from stochpile.report.drawing import to_svg
from stochpile.report.in_parallel import drawn
from stochpile.report.panels import Chart


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
@pytest.mark.parametrize("in_a_copy", [lambda: None, lambda: 1 / 0, lambda: time.sleep(600)])
def test_figures_are_the_same_whether_the_copies_draw_fail_or_hang(monkeypatch, in_a_copy):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1, 2})
    own = os.getpid()

    def line(height):
        def draw(figure):
            if os.getpid() != own:
                in_a_copy()
            figure.add_subplot().plot([0, height])

        return Chart(f"line-{height}", "A line", draw)

    charts = [line(height) for height in range(1, 7)]
    assert drawn(charts) == [to_svg(chart, inline=True) for chart in charts]
