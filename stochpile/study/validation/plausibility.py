"""Warnings of what is possible, but unlikely to be meant: a number in another unit, a limit on unlike things."""

from collections.abc import Iterator

from stochpile.methods.declaration import Output
from stochpile.model.notes import Note
from stochpile.study.reading import formula
from stochpile.study.roles import is_movement, outputs_in, parts_of_inputs
from stochpile.study.study import Study
from stochpile.study.validation.directions import misdirected_loads

# By a movement's unit: the bare number above which a limit on it is suspect, and an example.
_FAR = {"m": (2, "mm"), "rad": (0.2, "deg")}


def doubtful(study: Study) -> Iterator[Note]:
    for text in (
        *_small_inputs(study),
        *_far_limits(study),
        *_unlike_resistances(study),
        *misdirected_loads(study),
        *_limits_without_their_factor(study),
        *_capped_pile_loads(study),
    ):
        yield Note("warning", text)


def _small_inputs(study: Study) -> Iterator[str]:
    graph, means = study.graph, study.design().binding.means
    parts = parts_of_inputs(graph)
    for path in graph.listed:
        if (suspect := graph.inputs[path].key.suspect) and path not in parts:
            value, (most, meant) = float(means[path].max()), suspect
            if 0 < value <= most:
                yield f"{path} is only {value:g} {graph.unit(path)}. If it is in {meant}, convert it."


def _far_limits(study: Study) -> Iterator[str]:
    for name, limit in study.limits.items():
        tree = limit.tree
        if tree[0] not in ("<", "<=") or tree[2][0] != "number" or not limit.text.rstrip()[-1].isdigit():
            continue
        if not is_movement([output for _, output in outputs_in(study, limit.methods[0], tree[1])]):
            continue
        for used in formula.names_in(tree[1]) if tree[1][0] in ("name", "abs") else ():
            output = study.scalars.get(study.scope.qualified.get(used, ("", used))[1])
            far, unit = _FAR.get(output.unit if output else "", (float("inf"), ""))
            if output and (level := tree[2][1]) > far:
                yield f"The limit '{name}' allows {level:g} {output.unit}. Is {level:g} {unit} meant?"


def _unlike_resistances(study: Study) -> Iterator[str]:
    """One pile's resistance and its group's, or an axial and a lateral one, cannot stand against one load."""
    mean = study.design(len(study.swept) - 1).mean
    has_group = mean.has("group") and max(mean.group.count, study.design().mean.group.count) > 1
    for name, limit in study.limits.items():
        kinds: dict[str, dict[str, str]] = {}
        for method in limit.methods:
            for label, output in outputs_in(study, method, limit.tree):
                structure = study.uses[label].method.structure
                structure = "pile" if structure == "group" and not has_group else structure
                is_own = label == method and output.name in limit.bare
                if is_own and structure and output.role == "resistance" and output.of:
                    kinds.setdefault(output.name, {}).setdefault(f"{structure}, {output.of}", label)
        for output_name, found in kinds.items():
            if len(found) > 1:
                listed = "; ".join(f"{kind} in {label}" for kind, label in found.items())
                yield (
                    f"The limit '{name}' sets unlike resistances against one thing, since '{output_name}' is: "
                    f"{listed}. Write a limit for each, with the method's name before the output, as in "
                    f"{next(iter(found.values()))}.{output_name}."
                )


def _limits_without_their_factor(study: Study) -> Iterator[str]:
    for name, limit in study.limits.items():
        used: dict[str, dict[Output, None]] = {}
        for method in limit.methods:
            for label, output in outputs_in(study, method, limit.tree):
                used.setdefault(label, {})[output] = None
        for label, outputs in used.items():
            use = study.uses[label]
            if use.factor is None or any(map(use.method.follows_factor, outputs)):
                continue
            moved = [each for each in use.method.outputs if use.method.factor_power(each) and not each.along]
            instead = f"Put a limit on {moved[0].name}, or multiply" if moved else "Multiply"
            yield (
                f"The model factor of {label} does not act on {', '.join(each.name for each in outputs)}, so the "
                f"limit '{name}' is judged without it. {instead} by a random variable of your own in this one."
            )


def _capped_pile_loads(study: Study) -> Iterator[str]:
    """A pile under a cap sheds what its own springs cannot carry, so its load never passes a like capacity."""
    for name, limit in study.limits.items():
        used = [
            (study.uses[label], output)
            for method in limit.methods
            for label, output in outputs_in(study, method, limit.tree)
        ]
        plain = [
            use.label
            for use, output in used
            if output.role == "resistance" and output.of == "axial" and use.factor is None
        ]
        capped = [
            use.label
            for use, output in used
            if output.capped and f"{use.label}.axial_stiffness" not in study.graph.inputs
        ]
        if plain and capped and all(side[0] in ("name", "abs") for side in limit.tree[1:]):
            yield (
                f"No pile in {capped[0]} takes more than its own springs can carry, so the limit '{name}' may hold "
                f"until the whole cap collapses. Give {plain[0]} a model_factor, or put a margin in the limit."
            )
