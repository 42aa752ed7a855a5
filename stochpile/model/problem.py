"""Everything a method is given: one design, for a block of samples."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from stochpile.arrays import Array, Numeric
from stochpile.errors import InputError
from stochpile.model.anchor import Anchor
from stochpile.model.cap import Cap
from stochpile.model.excavation import Excavation, Neighbour, Wall
from stochpile.model.footing import Footing
from stochpile.model.ground import Ground, SiteKeys
from stochpile.model.group import Group
from stochpile.model.loads import Divisors, Load
from stochpile.model.notes import Notes
from stochpile.model.pile import Pile
from stochpile.model.slope import Slope
from stochpile.model.uniform import UniformSoil, uniform_soil

SECTIONS: Mapping[str, type] = {
    "site": SiteKeys,
    "pile": Pile,
    "group": Group,
    "cap": Cap,
    "footing": Footing,
    "excavation": Excavation,
    "wall": Wall,
    "neighbour": Neighbour,
    "anchor": Anchor,
    "slope": Slope,
    "load": Load,
}


@dataclass(frozen=True)
class Problem:
    """Numbers are arrays of shape (1,) or (samples,); never write into them.

    Attributes
    ----------
    inputs : every input by its path, `variables` by their bare names
    varying : the paths that are random or swept, or follow from one that is
    depths : where profiles are wanted, shape (points, 1); None when only scalar outputs are
    shared : at the means, what methods have worked out once for all the design's samples; a copy starts without
    """

    sections: Mapping[str, Any]
    inputs: Mapping[str, Array] = field(default_factory=dict)
    varying: frozenset[str] = frozenset()
    notes: Notes = field(default_factory=Notes)
    depths: Array | None = None
    means: "Problem | None" = None
    shared: dict[Hashable, Array] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def mean(self) -> "Problem":
        """The same design with its inputs at their means. Choices of model are made on this."""
        return self.means or self

    @property
    def at_means(self) -> bool:
        """True in the call that validates the study and gathers its notes."""
        return self.means is None

    def has(self, section: str) -> bool:
        return section in self.sections

    def changed(self, change: Callable[["Problem"], Mapping[str, object]]) -> "Problem":
        """A copy in which `change` has replaced some sections, here and at the means."""
        means = self.means and self.means.changed(change)
        return replace(self, sections={**self.sections, **change(self)}, means=means)

    def uniform_soil(self, span: Callable[["Problem"], tuple[Numeric, Numeric]] | None = None) -> UniformSoil:
        """The soil that is thickest in a range of depths, by default the pile's top eight diameters."""
        span = span or (lambda problem: (0.0, 8 * problem.pile.diameter))
        soil = uniform_soil(self.ground, span(self), self.mean.ground, span(self.mean))
        if self.at_means and len({layer.name for layer in self.ground.layers}) > 1:
            names = ", ".join(dict.fromkeys(layer.name for layer, _, _ in soil.parts))
            behaviour = "undrained" if soil.undrained else "drained"
            self.notes.assume(f"The ground is taken as uniform and {behaviour}, averaged over: {names}.")
        return soil

    def warn_ignored(self, *paths: str) -> None:
        """Say that these inputs or sections play no part here, whatever the method's declaration says.

        The study is warned of those that it gives. "layer.kh" stands for that key of every layer.
        """
        self.notes.ignored.update(paths)

    def _section(self, name: str) -> Any:
        if name not in self.sections:
            raise InputError(f"the study needs a '{name}' section. Add one.", name)
        return self.sections[name]

    @property
    def ground(self) -> Ground:
        return self._section("site")

    @property
    def pile(self) -> Pile:
        return self._section("pile")

    @property
    def group(self) -> Group:
        return self._section("group")

    @property
    def cap(self) -> Cap:
        return self._section("cap")

    def under_cap(self) -> "Problem":
        """With the piles' heads at the base of the cap; a buried cap gives them a negative stick-up."""
        if not self.has("cap") or self.cap.depth is None:
            return self
        return self.changed(lambda p: {"pile": replace(p.pile, stickup=p.cap.stickup(p.pile))})

    @property
    def footing(self) -> Footing:
        return self._section("footing")

    @property
    def excavation(self) -> Excavation:
        return self._section("excavation")

    @property
    def wall(self) -> Wall:
        """Present, with its defaults, whenever there is an excavation."""
        return self._section("wall")

    @property
    def neighbour(self) -> Neighbour:
        return self._section("neighbour")

    @property
    def anchor(self) -> Anchor:
        return self._section("anchor")

    @property
    def slope(self) -> Slope:
        return self._section("slope")

    @property
    def load(self) -> Load:
        """Always present; loads that are not given are zero."""
        return self._section("load")

    @property
    def divisors(self) -> Divisors:
        return self.sections.get("divisors", Divisors())

    def loads_over(self, divisor: Numeric, keys: tuple[str, ...]) -> dict[str, object]:
        """The sections that change when a model factor divides these loads."""
        load, before = self.load.divided(divisor, keys), self.divisors
        across, along = (divisor if key in keys else 1.0 for key in ("horizontal", "vertical"))
        return {
            "load": load.with_distributed_over(divisor) if "horizontal" in keys else load,
            "divisors": Divisors(before.across * across, before.along * along),
        }

    def check(self) -> None:
        """Refuse a design that makes no sense at its means."""
        for part in self.sections.values():
            if hasattr(part, "check"):
                part.check()
        if self.has("pile") and self.has("site"):
            self.ground.require_depth(self.pile.length, "pile.length")
        if self.has("pile") and self.has("group"):
            self.group.check_overlap(self.pile.toe_diameter)
        if self.has("pile") and self.has("cap"):
            self.cap.check_piles(self.pile, self.sections.get("group"))
