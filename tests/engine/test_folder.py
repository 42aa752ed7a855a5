import errno
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import stochpile
from stochpile.engine import folder, nodes, spans
from stochpile.engine.chunks import ChunkWriter
from stochpile.engine.disk_store import DiskStore
from stochpile.engine.executors import Threads
from stochpile.io.places import place_of
from tests.examples import assert_same_tree, margin_study

BLOCK = 65536


@pytest.fixture
def writes(monkeypatch):
    """The blocks that get written; set `fail` to (block, error) to break a run there."""
    write = DiskStore.write

    class Writes(list):
        fail = (None, None)

    seen = Writes()

    def watched(self, span, offset):
        write(self, span, offset)
        if span.start // BLOCK == seen.fail[0]:
            raise seen.fail[1]
        seen.append(span.start // BLOCK)

    monkeypatch.setattr(DiskStore, "write", watched)
    return seen


def break_run(study, out, writes, block, error):
    writes.fail = (block, error)
    with pytest.raises(type(error)):
        stochpile.run(study, out=out, workers=1)
    writes.fail = (None, None)
    writes.clear()


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")])
@pytest.mark.parametrize("keep", ["all", "failures"])
def test_a_broken_run_goes_on_to_the_same_bits(tmp_path, writes, error, keep):
    study = margin_study(sampling={"samples": 4 * BLOCK + 5, "keep": keep})
    break_run(study, tmp_path, writes, 2, error)
    for path in (tmp_path, tmp_path / ".stochpile" / "unfinished.zarr"):
        with pytest.raises(stochpile.InputError, match="unfinished"):
            stochpile.open_result(path)
    assert_same_tree(stochpile.run(study, out=tmp_path), stochpile.run(study))
    assert writes == [2, 3, 4]


@pytest.mark.parametrize("keep", ["all", "failures"])
def test_more_samples_extend_a_run_and_a_failure_leaves_the_finished_one(tmp_path, writes, keep):
    short, long = (
        margin_study(sampling={"samples": count, "keep": keep}) for count in (2 * BLOCK + 100, 4 * BLOCK)
    )
    stochpile.run(short, out=tmp_path)
    break_run(long, tmp_path, writes, 3, KeyboardInterrupt())
    assert_same_tree(stochpile.open_result(tmp_path), stochpile.run(short))
    assert_same_tree(stochpile.run(long, out=tmp_path), stochpile.run(long))
    assert writes == [3]
    assert_same_tree(stochpile.run(short, out=tmp_path), stochpile.run(short))


@pytest.mark.parametrize("change", [{"r.mean": 21}, {"sampling.seed": 5}, {"limits.safe": "g > 1"}])
def test_a_changed_study_starts_afresh(tmp_path, writes, change):
    study = margin_study(3 * BLOCK)
    stochpile.run(margin_study(BLOCK), out=tmp_path)
    break_run(study, tmp_path, writes, 2, KeyboardInterrupt())
    changed = stochpile.load(study, change)
    assert_same_tree(stochpile.run(changed, out=tmp_path), stochpile.run(changed))
    assert writes == [0, 1, 2]


@pytest.mark.parametrize("in_reach", [True, False])
@pytest.mark.parametrize(
    "more",
    [
        {},
        {"sampling.keep": "failures"},
        {"reliability.target_cov": 0.0125},
        {"cases": {"a": {}, "b": {"under": {"r.mean": 17}, "chance": 0.3}}},
    ],
    ids=["all", "failures", "stopping", "cases"],
)
def test_the_length_of_spans_and_who_stores_them_change_no_bit(tmp_path, monkeypatch, more, in_reach):
    study = stochpile.load(margin_study(21 * BLOCK + 77), more)
    expected, lengths, call = stochpile.run(study, workers=1), [], spans.Sampler.__call__
    monkeypatch.setattr(Threads, "seconds_a_task", 1e3)
    # So that a span has several parcels, or is cut short.
    monkeypatch.setattr(spans, "MOST_BYTES_HELD", 2**22 if "sampling.keep" not in more else 2**17)
    monkeypatch.setattr(ChunkWriter, "is_in_reach", lambda self: in_reach)
    monkeypatch.setattr(
        spans.Sampler, "__call__", lambda *given: lengths.append(np.ptp(given[2])) or call(*given)
    )
    stochpile.run(study, out=tmp_path, workers=1)
    assert_same_tree(stochpile.open_result(tmp_path), expected)
    assert max(lengths) > BLOCK
    chunks = len(list((tmp_path / "result.zarr" / "samples" / "g").glob("c.*")))
    assert chunks == -(-expected["samples"].sizes["sample"] // BLOCK)


def test_a_worker_that_outlives_its_run_cannot_write_into_the_next(tmp_path, monkeypatch):
    writers, write = [], ChunkWriter.write
    monkeypatch.setattr(ChunkWriter, "write", lambda self, *rest: writers.append(self) or write(self, *rest))
    stochpile.run(margin_study(BLOCK), out=tmp_path)
    (stale,) = writers
    # As a killed client leaves it.
    stale.open()

    def intrude(progress):
        with pytest.raises(FileNotFoundError):
            stale.write({"samples/g": np.zeros((1, BLOCK))}, 0, {})

    other = stochpile.load(margin_study(BLOCK), {"r.mean": 21})
    assert_same_tree(stochpile.run(other, out=tmp_path, watch=intrude), stochpile.run(other))


def test_summaries_open_as_if_xarray_had_written_them(tmp_path, monkeypatch):
    study = margin_study(64, cases={"şel β": {}}, codes="DA2", reliability={"method": "form"})
    stochpile.run(study, out=tmp_path / "ours")
    monkeypatch.setattr(nodes, "_is_plain", lambda node: False)
    stochpile.run(study, out=tmp_path / "theirs")
    ours, theirs = (stochpile.open_result(tmp_path / name) for name in ("ours", "theirs"))
    assert ours.identical(theirs) and "unit" in ours["design_point"].coords
    for node in ours.subtree:
        assert {name: each.dtype for name, each in node.variables.items()} == {
            name: each.dtype for name, each in theirs[node.path].variables.items()
        }


def test_a_function_that_may_have_changed_is_never_resumed(tmp_path):
    for shift in (0, 5):
        study = margin_study(BLOCK, outputs={}, methods=[lambda r, s, by=shift: {"g": r - s + by}])
        assert stochpile.run(study, out=tmp_path)["statistics/g"][0, 0] == pytest.approx(10 + shift, abs=0.01)


def test_lost_chunks_are_noticed_and_drawn_again(tmp_path):
    study = margin_study(2 * BLOCK)
    stochpile.run(study, out=tmp_path)
    (tmp_path / "result.zarr" / "samples" / "g" / "c.0.1").unlink()
    with pytest.raises(stochpile.InputError, match="damaged"):
        stochpile.open_result(tmp_path)
    assert_same_tree(stochpile.run(study, out=tmp_path), stochpile.run(study))


def test_a_kill_between_the_two_renames_loses_nothing(tmp_path, writes):
    first = stochpile.run(margin_study(), out=tmp_path).compute()
    (tmp_path / "result.zarr").rename(tmp_path / ".stochpile" / "previous.zarr")
    assert_same_tree(stochpile.open_result(tmp_path), first)
    break_run(margin_study(BLOCK), tmp_path, writes, 0, KeyboardInterrupt())
    assert_same_tree(stochpile.open_result(tmp_path), first)


def test_two_runs_cannot_write_one_folder(tmp_path):
    with folder.claimed(place_of(tmp_path)), pytest.raises(stochpile.InputError, match="another run"):
        stochpile.run(margin_study(), out=tmp_path)


@pytest.mark.parametrize("name", ["notes.txt", "result.zarr/mine.txt", "report.html"])
def test_a_folder_that_is_not_a_result_is_left_alone(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = set(tmp_path.rglob("*"))
    with pytest.raises(stochpile.InputError, match="not a stochpile result"):
        stochpile.run(margin_study(), out=tmp_path)
    assert set(tmp_path.rglob("*")) == before


def test_a_result_of_format_1_opens_whole_and_a_newer_one_is_refused(tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "format-1.zip", tmp_path)
    result = stochpile.open_result(tmp_path)
    values = result["samples/head_deflection"].values
    assert values.shape == (2, 1, 64)
    assert result["reliability/pf"].values.ravel().tolist() == (values >= 0.05).mean(axis=-1).ravel().tolist()
    assert result["statistics/head_deflection"].sel(statistic="mean").values == pytest.approx(
        values.mean(axis=-1)
    )
    stochpile.write_report(result, tmp_path / "report.html")
    stochpile.export(result, tmp_path / "result.nc")

    root = tmp_path / "result.zarr" / "zarr.json"
    metadata = json.loads(root.read_text())
    metadata["attributes"]["format_version"] = 99
    root.write_text(json.dumps(metadata))
    with pytest.raises(stochpile.InputError, match="99"):
        stochpile.open_result(tmp_path)
