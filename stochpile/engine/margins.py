"""The model as the estimators see it: margins for standard normal numbers."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from stochpile.analysis.reliability import EVERY_COLUMN
from stochpile.analysis.searches import shared_out
from stochpile.arrays import Array
from stochpile.engine.pieces import in_pieces
from stochpile.engine.queries import Pair, Query, design_at, seconds_a_sample, seconds_for
from stochpile.study.binding.design import Design
from stochpile.study.study import Study

# A design, and the column of the margins that it needs.
_Asker = tuple[int, int]
SECONDS_A_CALL = 1e-3
_PROBES = 24
# A solver's first guess may come from the host's means, which moves its answer within its tolerance.
_AGREEMENT = 2e-4


def margins_of(
    design: Design, limits: Sequence[Pair], paths: Sequence[str], u: Array, *values: Array
) -> Array:
    """Shape (limits, samples), with these inputs at these values."""
    evaluation = design.evaluate(u, values=dict(zip(paths, values, strict=True)))
    return np.array([evaluation.margin(*pair) for pair in limits]).reshape(len(limits), len(u))


class Margins:
    """One method's margins, (samples, limits), in several designs of one load case.

    Small requests go together through one design, with the swept inputs set row by row. That keeps the
    host's choices of model, so a design joins only if scattered probes give it its own margins there.
    """

    def __init__(self, study: Study, queries: Sequence[Query]) -> None:
        self.study, self.known, method = study, queries[0].known, queries[0].method
        self.designs = designs = {each.design: design_at(study, each.design, each.held) for each in queries}
        self.limits = designs[queries[0].design].parts(method)
        # Limits share a call only if they need the same methods.
        self.named = {column: study.limits[limit].named for column, (_, limit) in enumerate(self.limits)}
        self.named[EVERY_COLUMN] = frozenset().union(*self.named.values())
        self.small = min(SECONDS_A_CALL / seconds_a_sample(study, method), 1024)
        self.hosts: dict[int, int] = {}
        if len(designs) > 2 and not any(study.graph.inputs[axis].key.whole for axis in study.graph.axes):
            self._find_hosts(list(designs))

    def answers(self, asked: Mapping[int, Mapping[int, Array]]) -> dict[int, dict[int, Array]]:
        parties: dict[tuple[int, frozenset[str]], dict[_Asker, Array]] = {}
        for design, requests in asked.items():
            for column, u in requests.items():
                host = self.hosts.get(design, design) if len(u) <= self.small else design
                parties.setdefault((host, self.named[column]), {})[design, column] = u
        answers: dict[int, dict[int, Array]] = {design: {} for design in asked}
        for (host, _), party in parties.items():
            for (design, column), margins in self._hosted(host, party).items():
                answers[design][column] = margins
        return answers

    def _find_hosts(self, designs: Sequence[int]) -> None:
        u = 2 * np.random.default_rng(0).standard_normal((_PROBES, self.study.dimension))

        def probed(host: int, guests: Sequence[int]) -> list[Array]:
            return list(self._hosted(host, {(guest, EVERY_COLUMN): u for guest in guests}).values())

        own = {design: probed(design, [design])[0] for design in designs}
        left = [design for design in designs if np.isfinite(own[design]).mean() > 0.5]
        while len(left) > 2:
            hosted = zip(left, probed(left[0], left), strict=True)
            alike = [design for design, margins in hosted if _agree(margins, own[design])]
            if len(alike) < 2:
                return
            self.hosts |= dict.fromkeys(alike, left[0])
            left = [design for design in left if design not in self.hosts]

    def _hosted(self, host: int, party: Mapping[_Asker, Array]) -> dict[_Asker, Array]:
        swept, sizes = self.study.swept, [len(u) for u in party.values()]
        axes = self.designs[host].blueprint.inherited(swept[host])
        values = {
            axis: np.repeat([swept[design][axis] for design, _ in party], sizes)
            for axis, value in axes.items()
            if any(swept[design][axis] != value for design, _ in party)
        }
        asked = {column for _, column in party}
        columns = list(range(len(self.limits))) if EVERY_COLUMN in asked else sorted(asked)
        limits = [self.limits[column] for column in columns]
        u = np.concatenate(list(party.values()))
        u = self.known(u) if self.known else u
        margins = np.full((len(u), len(self.limits)), np.nan)
        work = partial(margins_of, self.designs[host], limits, tuple(values))
        margins[:, columns] = in_pieces(work, seconds_for(self.study, limits), u, *values.values()).T
        return shared_out(party, margins)


def _agree(hosted: Array, own: Array) -> bool:
    usual = np.median(np.abs(np.where(np.isfinite(own), own, 0)), axis=0)
    return bool(np.isclose(hosted, own, rtol=_AGREEMENT, atol=_AGREEMENT * usual).all())
