"""A method's `model_factor`: measured over predicted resistance, sampled like any other input."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from stochpile.arrays import Array, single
from stochpile.errors import InputError, fold, suggest
from stochpile.methods.declaration import DECLARED, Method
from stochpile.methods.registry import find_method
from stochpile.model import keys
from stochpile.model.problem import Problem
from stochpile.study.model_factors import coverage
from stochpile.study.model_factors.files import FACTORS, SHIPPED, Factor, read_factors, trend_text
from stochpile.study.reading.document import Node
from stochpile.study.reading.reader import Reader

KEY = keys.Number("Model factor", "1", positive=True)
_FLAG = keys.Flag("Part of the model factor")
ENTRY_KEYS = ("use", "name", "model_factor", "pile_scatter")
_MEASURED = "measured"
_FEW_SITES = 5
_MOST_NAMED = 8
# Figures in a file are rounded, and the ends of a range are inside it.
SLACK = 1e-4


@dataclass(frozen=True)
class ModelFactor:
    """`basis` is the load tests behind it, if any; `options` are the method's, as written.

    `path` is the site's factor, and `of_the_pile` a further one that each pile has for itself.
    """

    path: str
    method: Method
    basis: Factor | None = None
    with_trend: bool = False
    options: Mapping[str, str] = field(default_factory=dict)
    scatters: bool = True
    of_the_pile: str | None = None

    def value(self, problem: Problem) -> Array:
        value = problem.inputs[self.path]
        if self.of_the_pile:
            value = value * problem.inputs[self.of_the_pile]
        if not (self.with_trend and self.basis and (trend := self.basis.trend)):
            return value
        measure = coverage.shape(problem, self.method).get(trend["follows"])
        if measure is None:
            raise InputError(f"its trend needs a {trend['follows']}. Set 'trend: false'.", self.path)
        low, high = self.basis.ranges[trend["follows"]]
        return value * (np.clip(measure, low, high) / trend["centre"]) ** trend["exponent"]

    def note(self, problem: Problem) -> None:
        if not problem.at_means:
            return
        method, raised, lowered = self.method, self._acted_on(1), self._acted_on(-1)
        acts = [f"multiplies {raised}"] * bool(raised) + [f"divides {lowered}"] * bool(lowered)
        text = f"The model factor {', and '.join(acts)}." if acts else ""
        if method.factored_loads:
            loads = ", ".join(f"load.{key}" for key in method.factored_loads)
            text += f" Movements are those with {loads} divided by the model factor."
        elif any(not each.along and not method.follows_factor(each) for each in method.outputs):
            text += " The other outputs are as they would be without it."
        problem.notes.assume(text.strip())
        if lowered and self.basis is None and single(self.value(problem)) > 1 + SLACK:
            problem.notes.warn(
                f"The model factor is measured over predicted resistance, so one above 1 lowers {lowered}. "
                "If yours is measured over predicted load or movement, give its reciprocal."
            )
        if self.basis is None:
            return
        problem.notes.assume(self._origin(self.basis))
        outside = list(outside_tests(self.basis, *coverage.traits(problem, self.method), self.options))
        if outside:
            problem.notes.warn(f"This is outside the tests behind the model factor: {'; '.join(outside)}.")
        for doubt in (
            doubts(self.basis) if self.scatters else ["is used without its scatter, so β leaves it out"]
        ):
            problem.notes.warn(f"The model factor {doubt}.")

    def _acted_on(self, power: int) -> str:
        method = self.method
        names = [
            each.name for each in method.outputs if method.factor_power(each) == power and not each.along
        ]
        return ", ".join(names) if len(names) <= _MOST_NAMED else f"{', '.join(names[:3])} and the like"

    def _origin(self, basis: Factor) -> str:
        trend = basis.trend if self.with_trend else None
        mean = trend_text(trend, ".3g") if trend else f"{basis.mean:.3g}"
        text, cov = f"The model factor is {mean}", trend["cov"] if trend else basis.cov
        text += f", lognormal with a COV of {cov:.2f}," * self.scatters
        text += f" from the {basis.quantity.replace('_', ' ')} of {basis.tests} tests"
        if levels := basis.ranges.get("load_level"):
            text += f", at movements of {100 * levels[0]:.2g} to {100 * levels[1]:.3g} % of the diameter"
        text += f" ({basis.credit})." if basis.credit else "."
        return text + " They support no trend." * (self.with_trend and not trend)


def outside_tests(
    basis: Factor, measures: Mapping[str, float], kinds: Mapping[str, set[str]], options: Mapping[str, str]
) -> Iterator[str]:
    for name, (label, unit) in coverage.LABELS.items():
        if name in measures and name in basis.ranges:
            low, high = basis.ranges[name]
            if not low * (1 - SLACK) <= measures[name] <= high * (1 + SLACK):
                yield f"their range of {label} is {low:.4g} to {high:.4g}{unit}"
    for name, tested in basis.kinds.items():
        own = kinds.get(name, set())
        # A bias includes that of the correlations used; further soil data may go unused, and do no harm.
        others = sorted(own - set(tested)) if name != "strength" or own.isdisjoint(tested) else []
        if others and tested:
            verb = "comes from" if name == "strength" else "is"
            yield f"their {name} {verb} {' or '.join(tested)}, not {' or '.join(others)}"
    for name in sorted({*options, *basis.options}):
        tested = basis.options.get(name, ["default"])
        if options.get(name, "default") not in tested:
            yield f"their option {name} is {' or '.join(tested[:5])}"


def doubts(basis: Factor) -> Iterator[str]:
    if basis.sites == 1:
        yield "comes from one site. Elsewhere the bias may differ, and the scatter is larger"
    elif basis.sites < _FEW_SITES:
        yield f"rests on only {basis.sites} sites"
    if basis.tail_holds is False:
        yield "is lognormal, but its tests have more low ratios than that allows, so a high β is overstated"
    if _is_of_a_part(basis):
        yield f"was measured on the {basis.quantity} alone, but acts on the whole pile"


def _is_of_a_part(basis: Factor) -> bool:
    if basis.quantity not in ("shaft", "base") and basis.method not in DECLARED:
        return False
    try:
        outputs = find_method(basis.method).outputs
    except InputError:
        return False
    return any(output.name == basis.quantity and output.of in ("shaft", "base") for output in outputs)


def written_options(entry: Node, method: Method) -> dict[str, str]:
    """Those that say how the method works, and not merely where it is read."""
    declared = keys.keys_of(method.options).items()
    imposed = [name for name, (key, _) in declared if isinstance(key, keys.Number) and key.imposed]
    given = entry.value if isinstance(entry.value, dict) else {}
    return {
        fold(key): fold(f"{node.value:g}" if type(node.value) in (int, float) else str(node.plain()))
        for key, node in given.items()
        if fold(key) not in (*ENTRY_KEYS, *imposed)
    }


def require_scalable(method: Method, node: Node, path: str) -> None:
    if not method.factored_loads and not any(map(method.factor_power, method.outputs)):
        raise node.error(
            "this method has no output that a model factor acts on. Use a variable in a limit.", path
        )


def read_model_factor(node: Node, reader: Reader, label: str, method: Method, folder: Path) -> ModelFactor:
    path = f"{label}.model_factor"
    require_scalable(method, node, path)
    word = fold(node.value) if isinstance(node.value, str) else ""
    if word == _MEASURED or word.endswith(".json") or (word and _is_file(folder / node.value)):
        entries = {"from": node}
    elif node.child("from"):
        entries = node.entries(path, ("from", "name", "trend", "scatter"))
    else:
        return ModelFactor(reader.value(node, KEY, path).path, method)
    source = entries.get("from", node).text(f"{path}.from")
    factors = read_factors(SHIPPED if fold(source) == _MEASURED else folder / source)
    given = {key: reader.places.get(f"{label}.{key}") for key in keys.keys_of(method.options)}
    # An option left at its default has the method's whole entry as its place.
    options = written_options(
        Node({key: at for key, at in given.items() if at and not at.child("use")}), method
    )
    try:
        named = entries["name"].text(f"{path}.name") if "name" in entries else None
        basis = _choose(factors, named, label, method, options, reader, source)
    except InputError as error:
        raise node.error(error.message, path) from None
    with_trend, scatters = (
        reader.read(entries[key], _FLAG, f"{path}.{key}") if key in entries else default
        for key, default in (("trend", False), ("scatter", True))
    )
    return from_tests(ModelFactor(path, method, basis, with_trend, options, scatters), node, reader)


def from_tests(factor: ModelFactor, node: Node, reader: Reader) -> ModelFactor:
    """Adds the input that a factor's `basis` calls for."""
    path, basis, with_trend, scatters = factor.path, factor.basis, factor.with_trend, factor.scatters
    assert basis is not None
    mean, cov = (
        (basis.trend["mean"], basis.trend["cov"]) if with_trend and basis.trend else (basis.mean, basis.cov)
    )
    parts = {"dist": "lognormal", "mean": mean, "cov": cov}
    value = {key: replace(node, value=part, spelling=None) for key, part in parts.items()}
    reader.value(replace(node, value=value if scatters and cov > 1e-9 else mean, spelling=None), KEY, path)
    return factor


def _is_file(path: Path) -> bool:
    try:
        return path.is_file() or (path / FACTORS).is_file()
    except (OSError, ValueError):
        return False


def _choose(
    factors: Mapping[str, Factor],
    named: str | None,
    label: str,
    method: Method,
    options: Mapping[str, str],
    reader: Reader,
    source: str,
) -> Factor:
    """The named entry; or else the one that differs least in soil, installation and options."""
    own = {name: factor for name, factor in factors.items() if factor.method == method.name}
    if not own:
        known = ", ".join(dict.fromkeys(factor.method for factor in factors.values())) or "none"
        origin = "no measured figures ship" if fold(source) == _MEASURED else f"{source} has no model factor"
        raise InputError(
            f"{origin} for {method.name}. Give a distribution, or run 'stochpile compare' on load tests of "
            f"your own. There are figures for: {known}."
        )
    if named is not None and named not in own:
        raise InputError(f"'{named}' is not a model factor of {method.name}. {suggest(named, own)}")
    if named is not None:
        return own[named]
    stated = {
        kind: {fold(str(node.value)) for path, node in reader.places.items() if path.endswith(f".{kind}")}
        for kind in ("soil", "installation", "curve")
    }
    stated["curve"] = set(map(coverage.curve_kind, stated["curve"])) or {"default"}

    def misfit(name: str) -> tuple[float, ...]:
        factor = own[name]
        untested = sum(len(words - set(factor.kinds.get(kind, words))) for kind, words in stated.items())
        differing = sum(
            options.get(key, "default") not in factor.options.get(key, ["default"])
            for key in {*options, *factor.options}
        )
        # Where none fits, the lower is the safer.
        lower = factor.mean if untested + differing else 0
        is_other = name != label and fold(source) != _MEASURED
        return _is_of_a_part(factor), untested + differing, lower, is_other, -factor.tests

    return own[min(own, key=misfit)]
