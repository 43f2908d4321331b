"""Which life is named as the worst."""

import json

import pytest

from bladefatigue.results.lives import all_lives, governing
from bladefatigue.review.stretches import along_span
from tests.jobs import campaign, run, tube


@pytest.mark.parametrize("walls", [(0.001, 0.0005, 0.02), (0.02, 0.0005, 0.001)])
def test_of_several_static_failures_the_most_exposed_is_named(tmp_path, cli, walls):
    job = campaign(tmp_path, seeds=1, sections={f"wall {wall}": tube(wall) for wall in walls})
    results = run(job).results
    lives = all_lives(results)
    assert sorted(life.static_failure for life in lives) == [False, True, True]
    assert governing(lives).section == along_span(lives)[0].worst.section == "wall 0.0005"
    assert "in section wall 0.0005" in cli("summary", results.path).out.splitlines()[-1]
    assert json.loads(cli("explain", results.path, "--json").out)["hot_spot"]["section"] == "wall 0.0005"
