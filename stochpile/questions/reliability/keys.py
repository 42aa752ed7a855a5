"""The `reliability` section."""

from dataclasses import replace

from stochpile.analysis.reliability import APPROXIMATIONS
from stochpile.model.sounding import PATH as SOUNDING
from stochpile.study.reading.document import Node
from stochpile.study.reading.reader import read_settings
from stochpile.study.sections import Keys
from stochpile.study.settings import Reliability
from stochpile.study.study import Study


def read(node: Node | None, study: Study) -> Reliability:
    settings = read_settings(Reliability, node, "reliability")
    if node and settings.method in APPROXIMATIONS and f"{SOUNDING}.rank" in study.graph.random:
        message = (
            "cannot follow the step from one sounding to another. Use auto, or sweep site.sounding.rank."
        )
        raise node.error(f"{settings.method} {message}", "reliability.method")
    # Counting seldom reaches the β that a design is searched for.
    design = study.root.child("design")
    if design and design.value is not None and not (node and node.child("method")):
        return replace(settings, method="guided" if study.is_meshed else "auto")
    return settings


RELIABILITY = Keys("reliability", Reliability, read)
