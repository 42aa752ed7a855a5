"""The root's attributes: enough about the study that the tree alone can be reported on."""

import functools
import importlib.metadata
import json
import platform
from collections.abc import Iterator

from stochpile.arrays import single
from stochpile.model.keys import Choice, Flag, keys_of
from stochpile.study.reading import formula
from stochpile.study.reading.reader import Template
from stochpile.study.reading.values import Alias, Computed, Interval, Pair, Random, Sweep
from stochpile.study.study import Case, Study
from stochpile.version import __version__

_PACKAGES = ("numpy", "scipy", "numba", "chaospy", "dask", "xarray", "zarr")


@functools.cache
def _versions() -> str:
    versions = {name: importlib.metadata.version(name) for name in _PACKAGES}
    return json.dumps({"stochpile": __version__, "python": platform.python_version(), **versions})


def root_attributes(study: Study, samples: int) -> dict[str, object]:
    """Numbers and JSON text only, which netCDF can hold too."""
    sampling = study.sampling
    return {
        "name": study.name,
        "study": json.dumps(study.root.plain(), ensure_ascii=False, default=_plain_name),
        "description": json.dumps(describe(study), ensure_ascii=False),
        "seed": sampling.seed,
        "samples": samples,
        "sampler": sampling.method,
        "display_units": study.units,
        "versions": _versions(),
    }


def _plain_name(value: object) -> str:
    return getattr(value, "__qualname__", None) or repr(value)


def describe(study: Study) -> dict[str, object]:
    """Means are those of the first design; the node `input_means` has every design's."""
    graph, mean = study.graph, study.written().mean
    listed = [path for path in graph.listed if graph.inputs[path].given and not _is_part(study, path)]
    layers = {layer.name: layer.soil for layer in mean.ground.layers} if mean.has("site") else {}
    templates = {**study.blueprint.templates, **{label: use.options for label, use in study.uses.items()}}
    text = study.root.child("description")
    return {
        "text": str(text.plain()) if text and text.value else "",
        "axes": list(graph.axes),
        "outputs": list(study.scalars),
        "profiles": list(study.profiles),
        "resistances": [
            [label, name]
            for label, given in study.provided.items()
            for name, output in given.items()
            if output.role == "resistance"
        ],
        "layers": [{"name": name, "soil": soil} for name, soil in layers.items()],
        "sections": list(mean.sections),
        "labels": {
            path: graph.label(path) for path in (*listed, *graph.random, *graph.axes, *graph.intervals)
        },
        "inputs": [{"path": path, **_form(study, path)} for path in listed],
        "choices": [row for title, template in templates.items() for row in _choices(template, title)],
        "methods": [
            {"name": label, "use": use.method.name, "title": use.method.title}
            | {"reference": use.method.reference, "valid": use.method.valid}
            | {"modes": {name: each.of for name, each in study.provided[label].items() if each.of}}
            for label, use in study.uses.items()
        ],
        "limits": [
            {"name": name, "text": limit.text, **_mark(study, name)} for name, limit in study.limits.items()
        ],
        "cases": [_case(study, case) for case in study.cases],
        "design_life": study.design_life is not None,
    }


def _case(study: Study, case: Case) -> dict[str, object]:
    """What it replaces is described as an input where it is one, and otherwise as it was written."""
    under = {
        path: {"label": case.study.graph.label(path), **_form(case.study, path)}
        if path in case.study.graph.inputs
        else {
            "label": path,
            "form": "formula",
            "unit": "1",
            "text": json.dumps(node.plain(), default=_plain_name).replace('"', ""),
        }
        for path, node in case.under.items()
    }
    return {"name": case.name, "situation": case.situation, "limits": list(case.study.limits), "under": under}


def _is_part(study: Study, path: str) -> bool:
    """Whether it is a parameter, a test result or an end of another input."""
    parent = path.rpartition(".")[0]
    return parent in study.graph.inputs or (parent.endswith(".data") and parent[:-5] in study.graph.inputs)


def _form(study: Study, path: str) -> dict[str, object]:
    graph, item = study.graph, study.graph.inputs[path]
    found: dict[str, object] = {
        "unit": graph.unit(path),
        "mean": float((study.written() if study.cases else study.design()).binding.means[path].mean()),
    }
    match item.form:
        case Random(family=family, parameters=parameters, data=data, scale=scale):
            parts = {**parameters, **({"scale of fluctuation": scale} if scale else {})}
            parts |= {"horizontal scale": item.form.horizontal_scale} if item.form.horizontal_scale else {}
            parts |= {f"once in {years:g} years": level for years, level in item.form.return_values.items()}
            found |= {
                "form": family + {1: ", annual maximum", -1: ", annual minimum", 0: ""}[item.form.annual],
                "results": len(data),
                "parts": {n: _form(study, p) for n, p in parts.items()},
            }
        case Alias(own):
            return _form(study, own)
        case Pair(top, bottom):
            found |= {"form": "pair", "parts": {"top": _form(study, top), "bottom": _form(study, bottom)}}
        case Sweep(values):
            found |= {"form": "sweep", "values": values.tolist()}
        case Interval(low, high):
            found |= {"form": "interval", "values": [low, high]}
        case Computed(text) if graph.needs[path]:
            found |= {"form": "formula", "text": text}
        case _:
            found |= {"form": "number"}
    return found


def _mark(study: Study, title: str) -> dict[str, object]:
    """The outputs in a limit and, where it sets one against inputs alone, that level in each design."""
    case = next(each for each in study.each_case if title in each.limits)
    limit, scope, means = case.limits[title], case.scope, case.design().binding.means
    used = [
        scope.qualified.get(name, ("", name)) for name in formula.names_in(limit.tree) if name not in means
    ]
    found: dict[str, object] = {"outputs": [list(pair) for pair in dict.fromkeys(used)]}
    if limit.tree[0] in ("<", "<=", ">", ">=") and len(used) == 1:
        for side, other in (limit.tree[1:], limit.tree[:0:-1]):
            bare = side[1] if side[0] == "abs" else side
            names = list(formula.names_in(other))
            if bare[0] == "name" and bare[1] not in means and all(name in means for name in names):
                found["level"] = [
                    single(formula.evaluate(other, each.binding.means.__getitem__))
                    if title in each.blueprint.limits
                    else None
                    for each in map(study.design, range(len(study.swept)))
                ]
                found["level_varies"] = not case.graph.following(case.graph.random).isdisjoint(names)
    return found


def _choices(template: object, title: str) -> Iterator[list[str]]:
    """The words among a section's keys, such as a pile's head or a layer's curve."""
    if isinstance(template, Template):
        declared = keys_of(template.holder)
        title = template.fields.get("name") or title
        for name, value in template.fields.items():
            key = declared[name.removesuffix("_")][0]
            if isinstance(key, Choice | Flag) and value is not None:
                yield [f"{key.label}, {title}", str(value).lower()]
            for number, part in enumerate(value if isinstance(value, tuple) else (), 1):
                yield from _choices(part, f"{name} {number}")
