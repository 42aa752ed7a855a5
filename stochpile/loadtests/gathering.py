"""Runs every method of some studies on every load test in them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from stochpile import handed_down
from stochpile.errors import InputError, fold
from stochpile.loadtests.pairing import Paired, curve_quantity, measured_curve, pair_curve, pair_value
from stochpile.loadtests.prediction import Predictor
from stochpile.methods.declaration import Method
from stochpile.model.notes import Note
from stochpile.study.load import build_study
from stochpile.study.model_factors import coverage
from stochpile.study.model_factors.sampled import ENTRY_KEYS, written_options
from stochpile.study.reading.document import Node
from stochpile.study.reading.method_entries import FORMULA, identify
from stochpile.study.reading.rows import (
    Row,
    Rows,
    blank_reason,
    is_misspelt,
    method_entries,
    with_child,
    with_methods,
    without,
)
from stochpile.study.sections.measured import (
    LOAD_OF,
    Curve,
    curve_output,
    measured_number,
    measured_values,
    read_curve,
)

MOST_DRAWN = 48


class Document(NamedTuple):
    root: Node
    folder: Path
    name: str


class LoadTest(NamedTuple):
    """Rows of one study that have the same name and site are points of one test."""

    study: int
    name: str
    site: str


class Entry(NamedTuple):
    """One test's measurements of one quantity, beside one method's predictions."""

    test: LoadTest
    place: str
    paired: Paired
    measures: dict[str, float]
    kinds: dict[str, set[str]]
    options: dict[str, str]
    written: dict[str, object]


class Omission(NamedTuple):
    """`whole` is false where only some points of a curve are left out."""

    test: LoadTest
    place: str
    error: InputError
    whole: bool = True

    @property
    def reason(self) -> str:
        keeps_key = self.error.key and "is blank" not in self.error.message
        return f"{self.error.key}: {self.error.message}" if keeps_key else self.error.message


@dataclass
class Gathered:
    """Entries and omissions are by method and quantity."""

    methods: dict[str, Method] = field(default_factory=dict)
    entries: dict[tuple[str, str], list[Entry]] = field(default_factory=dict)
    omissions: dict[tuple[str, str], list[Omission]] = field(default_factory=dict)
    notes: dict[Note, None] = field(default_factory=dict)
    with_factor: set[str] = field(default_factory=set)
    units: str = "si"


def gather(documents: Sequence[Document], drawn: bool) -> Gathered:
    found = Gathered()
    for index, document in enumerate(documents):
        _Source(index, document, found, drawn).run()
    return found


class _Source:
    def __init__(self, index: int, document: Document, found: Gathered, drawn: bool) -> None:
        self.index, self.found, self.drawn = index, found, drawn
        root, self.folder, self.name = document
        if not (root.named("") and (root.child("tests") or root.child("measured"))):
            raise root.error("has nothing to compare with. Add a 'tests' table, or a 'measured' section.")
        # What steers a reliability analysis has no say here.
        steering = [keys.name for keys in handed_down.questions().study_keys()]
        self.root = without(root, "limits", *steering)
        self.rows = Rows(self.root, self.folder) if root.child("tests") else None
        self._curves: dict[int, Curve] = {}

    def run(self) -> None:
        entries = method_entries(self.root)
        labelled = self._identify(entries)
        measured = (self.rows.template if self.rows else self.root).child("measured") or Node(None)
        own = node.named("outputs") if (node := self.root.child("outputs")) else {}
        outputs = [*own, *(output.name for method in labelled.values() for output in method.outputs)]
        self.values = list(measured_values(measured, outputs))
        curve = measured.child("curve")
        self.curve = curve_quantity(curve_output(curve)) if curve else None
        if not self.values and not curve:
            raise measured.error("holds no measurement. Add one, as in capacity: 2400 kN.", "measured")
        self.needs_outputs = not own.keys().isdisjoint(self.values)
        wanted = [row for row in range(len(self.rows)) if self._is_wanted(row)] if self.rows else [0]
        if self.rows and len(wanted) < len(self.rows):
            text = f"{self.name}: tests.where keeps {len(wanted)} of {len(self.rows)} rows."
            self.found.notes[Note("assumption", text)] = None
        for position, (label, method) in enumerate(labelled.items()):
            if self.found.methods.setdefault(label, method).name != method.name:
                raise entries[position].error(f"'{label}' is another method in an earlier study.", "methods")
            own_entries = entries[position : position + 1]
            rows = self.rows.only(own_entries[0]) if self.rows and own_entries else self.rows
            for row in wanted:
                self._one(label, rows, row, own_entries)

    def _is_wanted(self, row: int) -> bool:
        """A row of which the condition cannot be told is kept, to be listed with that reason."""
        try:
            return self.rows is None or self.rows.is_wanted(row)
        except InputError:
            return True

    def _identify(self, entries: list[Node]) -> dict[str, Method]:
        """The methods by their labels, whatever their options hold."""
        found = {} if entries else {FORMULA.name: FORMULA}
        for entry in entries:
            label, method, _ = identify(entry, self.folder)
            if fold(label) in map(fold, found):
                advice = f"Tell them apart with {{use: {method.name}, name: …}}."
                raise entry.error(f"'{label}' is taken. {advice}", "methods")
            found[label] = method
        return found

    def _one(self, label: str, rows: Rows | None, index: int, entries: list[Node]) -> None:
        place = rows.place(index) if rows else self.root.file or self.name
        test = LoadTest(self.index, *((rows.names[index], rows.sites[index]) if rows else (self.name, "")))
        quantities = [*self.values, *filter(None, [self.curve])]
        for quantity in quantities:
            self.found.entries.setdefault((label, quantity), [])
        results: dict[str, Paired | InputError]
        try:
            if rows:
                rows.is_wanted(index)
            row = rows.row(index) if rows else Row(with_methods(self.root, entries))
            measured = row.root.child("measured") or Node({})
            name, site = (measured.child(key) for key in ("name", "site"))
            test = test._replace(
                name=name.text("measured.name") if name else test.name,
                site=test.site or (site.text("measured.site") if site else ""),
            )
            predictor, results = self._pair(row, index, label)
        except InputError as error:
            if is_misspelt(error) or error.key == "sweep":
                raise
            results = dict.fromkeys(quantities, error)
        for quantity, result in results.items():
            omissions = self.found.omissions.setdefault((label, quantity), [])
            if isinstance(result, InputError):
                message = result.message.removesuffix(f" (method {label})")
                omissions.append(Omission(test, place, InputError(message, result.key, result.place)))
                continue
            study, use = predictor.study, predictor.study.uses[label]
            traits = coverage.traits(study.design().mean, use.method)
            self.found.entries[label, quantity].append(
                Entry(
                    test, place, result, *traits, written_options(use.node, use.method), _as_written(use.node)
                )
            )
            omissions += [Omission(test, place, InputError(text), whole=False) for text in result.remarks]
            self.found.notes |= dict.fromkeys(study.notes)
            self.found.with_factor |= {label} if use.factor else set()
            self.found.units = study.units

    def _pair(self, row: Row, index: int, label: str) -> tuple[Predictor, dict[str, Paired | InputError]]:
        try:
            predictor, results = self._results(row.root, index, label, self.drawn)
        except InputError as error:
            if row.blanks and not is_misspelt(error) and (error.key or "").startswith("site."):
                raise InputError(blank_reason(row.blanks)) from None
            raise
        if row.probe is not None:
            # The row is kept only for a method to which the blank cells make no difference.
            try:
                filled = self._results(row.probe, index, label, False)[1]
            except InputError:
                filled = {}
            for quantity, result in results.items():
                if isinstance(result, Paired) and _predictions(result) != _predictions(filled.get(quantity)):
                    results[quantity] = InputError(blank_reason(row.blanks))
        return predictor, results

    def _results(
        self, root: Node, index: int, label: str, drawn: bool
    ) -> tuple[Predictor, dict[str, Paired | InputError]]:
        measured = root.child("measured") or Node({})
        root = without(root, "measured", *["outputs"] * (not self.needs_outputs))
        curve: Curve | InputError = InputError("the cells of its curve are blank.")
        if node := measured.child("curve"):
            try:
                curve = self._curves[index] = self._curves.get(index) or read_curve(node, self.folder)
                root = _under_load(root, curve)
            except InputError as error:
                if is_misspelt(error) or not self.values:
                    raise
                curve = error
        study = build_study(root, self.folder, self.name)
        if study.cases:
            raise InputError("a test has its own load, and no load cases. Remove them.", "cases", root.file)
        if study.graph.axes:
            axis = next(iter(study.graph.axes))
            raise study.graph.inputs[axis].node.error(
                f"a test has one design. Give {axis} one value.", "sweep"
            )
        predictor = Predictor(study)
        return predictor, dict(self._each(predictor, measured, curve, label, drawn))

    def _each(
        self, predictor: Predictor, measured: Node, curve: Curve | InputError, label: str, drawn: bool
    ) -> Iterator[tuple[str, Paired | InputError]]:
        scalars = predictor.study.scalars
        for name in self.values:
            try:
                if (node := measured.child(name)) is None:
                    raise InputError(f"the cell of its measured {name} is blank.")
                value = measured_number(node, scalars[name].unit, name) if name in scalars else 0.0
                yield name, pair_value(predictor, name, value)
            except InputError as error:
                yield name, error
        if self.curve:
            drawn = drawn and len(self.found.entries[label, self.curve]) < MOST_DRAWN
            try:
                yield self.curve, pair_curve(predictor, curve, drawn) if isinstance(curve, Curve) else curve
            except InputError as error:
                yield self.curve, error


def _as_written(entry: Node) -> dict[str, object]:
    given = entry.value if isinstance(entry.value, dict) else {}
    return {key: node.plain() for key, node in given.items() if fold(key) not in ENTRY_KEYS}


def _predictions(result: Paired | InputError | None) -> list[str]:
    return [f"{point.predicted:.9g}" for point in result.points] if isinstance(result, Paired) else []


def _under_load(root: Node, curve: Curve) -> Node:
    """A study that gives no load gets half the test's, on which the method makes its choices."""
    load = without(root.child("load") or replace(root, value={}), "deflection")
    key = LOAD_OF[curve.output]
    if load.child(key) is None:
        load = with_child(load, key, replace(load, value=measured_curve(curve).largest_load / 2))
    return with_child(root, "load", load)
