"""A single estimate spreads over idle threads and workers, and keeps its bits."""

import numpy as np
import pytest
from distributed import Client, LocalCluster, get_worker

import stochpile
from stochpile.engine import on_workers
from stochpile.engine.pieces import helped_by, in_pieces, one_by_one
from stochpile.methods.declaration import DECLARED
from tests.examples import assert_same_tree, margin_study


@pytest.fixture(scope="module")
def client():
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=3, threads_per_worker=1, processes=False, **local) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def costly():
    @stochpile.method(
        "lateral.costly",
        title="",
        outputs=[stochpile.Output("g", "1", "g")],
        reference="",
        valid="",
        cost=1.5e-3,
    )
    def kernel(problem, options):
        """As with a solver that iterates until all its samples are done, the last bits depend on the batch."""
        r, s = problem.inputs["r"], problem.inputs["s"]
        return stochpile.Outcome({"g": r - s + 1e-12 * len(r)})

    yield margin_study(256, outputs={}, methods=["lateral.costly"])
    del DECLARED["lateral.costly"]


@pytest.mark.parametrize(
    "more",
    [
        {"reliability": {"method": "auto"}},
        {"sensitivity": {"method": "sobol", "samples": 4096}},
        {"cases": {"a": {}, "b": {"under": {"r.mean": 19}}}, "reliability": {"method": "importance"}},
        {"evidence": ["g > 3"], "reliability": {"method": "auto", "target_cov": 0.5}},
    ],
    ids=["auto", "sobol", "cases", "evidence"],
)
def test_other_workers_take_pieces_and_change_no_bit(client, costly, more, monkeypatch):
    takers = set()
    monkeypatch.setattr(
        on_workers, "one_by_one", lambda *given: takers.add(get_worker().name) or one_by_one(*given)
    )
    alone = stochpile.run(costly | more, workers=1)
    assert_same_tree(stochpile.run(costly | more, scheduler=client), alone)
    assert len(takers) > 1
    assert_same_tree(stochpile.run(costly | more, workers=4), alone)


@pytest.mark.parametrize(
    ("samples", "seconds", "count"), [(0, 1, 1), (1000, 1e-6, 1), (1000, 2e-3, 4), (40, 9, 3)]
)
def test_pieces_are_worth_a_call_and_keep_their_order(samples, seconds, count):
    u, calls = np.arange(2.0 * samples).reshape(samples, 2), []
    with helped_by(lambda work, pieces, _: one_by_one(work, pieces[::-1])[::-1]):
        found = in_pieces(lambda u, more: calls.append(len(u)) or u.T + more, seconds, u, u[:, 0])
    np.testing.assert_array_equal(found, u.T + u[:, 0])
    assert len(calls) == count
