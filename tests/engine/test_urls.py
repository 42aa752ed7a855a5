"""Results at a URL, in storage that has no locks, links or renames."""

import shutil
import traceback
import uuid
from pathlib import Path

import pytest
from fsspec.implementations.memory import MemoryFileSystem
from typer.testing import CliRunner

import stochpile
from stochpile.cli import app
from stochpile.engine import blocks
from stochpile.engine.chunks import ChunkWriter
from stochpile.io.places import Remote, place_of
from tests.examples import assert_same_tree, margin_study

BLOCK = 64


@pytest.fixture
def url(monkeypatch):
    monkeypatch.setattr(blocks, "STREAM", BLOCK)
    monkeypatch.setattr(blocks, "_LONGEST_HEAD", BLOCK)
    folder = f"/{uuid.uuid4().hex}"
    yield f"memory:/{folder}/run [1]"
    place_of(f"memory:/{folder}").remove()


def study(samples, keep="all"):
    return stochpile.load(margin_study(sampling={"samples": samples, "keep": keep}), {"r.mean": 11})


def stopping_at(samples):
    def watch(progress):
        if progress.step == "Sampling" and progress.done >= samples:
            raise KeyboardInterrupt

    return watch


@pytest.mark.parametrize("keep", ["all", "failures"])
def test_a_run_resumes_and_is_extended(url, keep, capsys, monkeypatch):
    short, long = study(6 * BLOCK + 9, keep), study(12 * BLOCK, keep)
    with pytest.raises(KeyboardInterrupt):
        stochpile.run(short, out=url, watch=stopping_at(3 * BLOCK))
    with pytest.raises(stochpile.InputError, match="unfinished"):
        stochpile.open_result(url)
    expected = stochpile.run(short)
    assert_same_tree(stochpile.run(short, out=url), expected)
    assert f"Going on from the {3 * BLOCK} samples" in capsys.readouterr().err
    # From here on the samples go through the client.
    monkeypatch.setattr(ChunkWriter, "is_in_reach", lambda self: False)
    with pytest.raises(KeyboardInterrupt):
        stochpile.run(long, out=url, watch=stopping_at(9 * BLOCK))
    assert_same_tree(stochpile.open_result(url), expected)
    stochpile.run(long, out=url)
    assert f"Going on from the {9 * BLOCK} samples" in capsys.readouterr().err
    assert_same_tree(stochpile.open_result(f"{url}/result.zarr/"), stochpile.run(long))
    assert sorted((place_of(url) / ".stochpile").sizes()) == ["finished.npz", "owner"]


def test_a_kill_while_a_result_is_replaced_loses_nothing(url, monkeypatch, capsys):
    stochpile.run(study(BLOCK), out=url)
    copy = Remote.copy_to

    def killed(self, target):
        if "result.zarr/samples" in str(target):
            raise KeyboardInterrupt
        copy(self, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Remote, "copy_to", killed)
        stochpile.run(study(2 * BLOCK), out=url)
    assert stochpile.open_result(url)["samples"].sizes["sample"] == 2 * BLOCK
    stochpile.run(study(3 * BLOCK), out=url)
    assert f"Going on from the {2 * BLOCK} samples" in capsys.readouterr().err


def test_the_later_of_two_runs_has_the_folder(url):
    def intrude(progress):
        if progress.done == BLOCK:
            stochpile.run(margin_study(BLOCK), out=url, watch=lambda progress: None)

    with pytest.raises(stochpile.InputError, match="taken this folder over"):
        stochpile.run(study(4 * BLOCK), out=url, workers=1, watch=intrude)
    assert_same_tree(stochpile.open_result(url), stochpile.run(margin_study(BLOCK)))


def test_a_damaged_parcel_of_failures_is_drawn_again(url, capsys):
    wanted = study(4 * BLOCK, "failures")
    with pytest.raises(KeyboardInterrupt):
        stochpile.run(wanted, out=url, watch=stopping_at(2 * BLOCK))
    waiting = place_of(url) / ".stochpile/waiting"
    for name in waiting.names():
        (waiting / name).write(b"cut")
    assert_same_tree(stochpile.run(wanted, out=url), stochpile.run(wanted))
    assert "damaged" in capsys.readouterr().err


def test_a_released_result_is_exported_and_checked_there(url, tmp_path):
    shutil.unpack_archive(Path(__file__).parent / "format-1.zip", tmp_path)
    here, there = place_of(tmp_path.as_uri()), place_of(url)
    assert here == place_of(tmp_path)
    for name in here.sizes():
        (there / name).write((here / name).read())
    assert CliRunner().invoke(app, ["export", url, "--format", "csv"]).exit_code == 0
    assert b"pf" in (there / "result.csv").read()
    (there / "result.zarr/samples/head_deflection/c.0.0.0").remove()
    with pytest.raises(stochpile.InputError, match=r"samples/head_deflection/c\.0\.0\.0 is lost"):
        stochpile.open_result(url)


def test_a_place_that_holds_other_files_is_left_alone(url):
    (place_of(url) / "notes.txt").write(b"mine")
    with pytest.raises(stochpile.InputError, match="not a stochpile result"):
        stochpile.run(margin_study(), out=url)
    assert place_of(url).names() == ["notes.txt"]


@pytest.mark.parametrize("out", ["nowhere://me:hush@host/run", Path("memory://me:hush@host/run")])
def test_an_unknown_or_folded_url_is_not_taken_for_a_folder(out):
    with pytest.raises(stochpile.InputError, match="URL") as caught:
        stochpile.run(margin_study(), out=out)
    assert "hush" not in str(caught.value)


def test_credentials_reach_no_file_or_message(url, tmp_path, monkeypatch):
    secret = "hu" + "sh"
    given = url.replace("run [1]", "").replace("://", f"://me:{secret}/{secret}@") + f"run?sig={secret}"
    (tmp_path / "study.yaml").write_text(
        "variables: {x: {dist: normal, mean: 1, std: 1}}\nlimits: {it: x > 0}"
    )
    ran = CliRunner().invoke(
        app, ["run", str(tmp_path / "study.yaml"), "--samples=64", "--json", "--out", given]
    )
    assert ran.exit_code == 0 and "/run/report.html" in ran.output and secret not in ran.output
    place = place_of(given)
    assert {"report.html", "summary.csv"} < set(place.names())
    assert not any(secret.encode() in (place / name).read() for name in place.sizes())

    def refuse(self, path, *more, **options):
        raise RuntimeError(f"denied: {path}")

    monkeypatch.setattr(MemoryFileSystem, "cat_file", refuse)
    with pytest.raises(stochpile.InputError, match="denied") as caught:
        stochpile.open_result(given)
    assert secret not in "".join(traceback.format_exception(caught.value))
