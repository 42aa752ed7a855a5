"""The scalar outputs at the means, as tables and as a record. It does without xarray, to answer sooner."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stochpile.engine.result_notes import merged, sign_warnings
from stochpile.methods.status import Status
from stochpile.model.notes import Note
from stochpile.report.panels import Panel, Table, Text, display, number, with_unit
from stochpile.study.study import CASE, Study


@dataclass(frozen=True)
class Answer:
    """`designs` holds each method's outputs and status, categories by their names."""

    study: Study
    designs: list[dict[str, dict[str, float | str]]]
    notes: list[Note]

    @classmethod
    def of(cls, study: Study) -> "Answer":
        designs, numbers = (
            [],
            {name: np.empty((len(study.swept), len(study.methods))) for name in study.scalars},
        )
        for index in range(len(study.swept)):
            evaluation = study.design(index).at_means()
            found: dict[str, dict[str, float | str]] = {method: {} for method in study.methods}
            for column, (method, outputs) in enumerate(found.items()):
                for name, output in study.scalars.items():
                    value = numbers[name][index, column] = evaluation.output(method, name).item()
                    if not math.isnan(value):
                        outputs[name] = output.meanings[int(value)] if output.meanings else value
                outputs["status"] = Status(evaluation.status(method).item()).name.lower()
            designs.append(found)
        return cls(study, designs, merged([*study.notes, *sign_warnings(study, numbers, numbers)]))

    def record(self) -> dict[str, object]:
        study = self.study
        designs = [
            {"design": swept, **self._case(index), "methods": found}
            for index, (swept, found) in enumerate(zip(study.swept, self.designs, strict=True))
        ]
        return {
            "name": study.name,
            **({"designs": designs} if study.design_sizes else {"methods": self.designs[0]}),
            "units": {name: output.unit for name, output in study.scalars.items()},
            "notes": [note._asdict() for note in self.notes],
        }

    def _case(self, design: int) -> dict[str, str]:
        return {CASE: self.study.case_of(design)} if self.study.cases else {}

    def panels(self) -> Iterator[Panel]:
        study, axes = self.study, self.study.design_sizes
        units = {axis: study.graph.unit(axis) if axis in study.graph.axes else "1" for axis in axes} | {
            name: o.unit for name, o in study.scalars.items()
        }
        scales = {name: display(name, unit, study.units) for name, unit in {**units, "status": "1"}.items()}

        def cell(name: str, value: float | str) -> str:
            return value if isinstance(value, str) else number(value * scales[name][0], 4)

        # Methods of one family have the same outputs, and so share a table.
        tables: dict[str, list[dict[str, float | str]]] = {}
        for index, (swept, found) in enumerate(zip(study.swept, self.designs, strict=True)):
            for method, outputs in found.items():
                family = study.uses[method].method.family if method in study.uses else method
                tables.setdefault(family.replace("group", "lateral"), []).append(
                    {"method": method, **swept, **self._case(index), **outputs}
                )
        for rows in tables.values():
            names = [name for name in scales if any(name in row for row in rows)]
            header = [with_unit(name.replace("_", " "), scales[name][1]) for name in names]
            methods, cells = (
                [str(row["method"]) for row in rows],
                [[cell(name, row.get(name, "")) for name in names] for row in rows],
            )
            if len(rows) < min(len(names), 5):
                yield Table("", ["", *methods], list(zip(header, *cells, strict=True)))
            else:
                yield Table(
                    "",
                    ["method", *header],
                    [[method, *row] for method, row in zip(methods, cells, strict=True)],
                    text_columns=1 + len(axes),
                )
        for method, use in study.uses.items():
            if any(found[method]["status"] == Status.OUTSIDE_RANGE.name.lower() for found in self.designs):
                yield Text(f"{method} is outside its range, which is: {use.method.valid}", "item")
        yield from (Text(str(note), "item") for note in self.notes if note.kind == "assumption")
