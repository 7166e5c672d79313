"""The search's decisions, on simulated times."""

import random
import sys
import time

import pytest

import processes
from duel import Verdict, duel
from parameters import Fault, Parameter, as_text
from search import Journal, Search
from workloads import MODES, choose


def noisy(seed, ratios):
    """A machine that drifts by half, jitters by 3%, and now and then stalls one run."""
    source = random.Random(seed)

    def run(slowness):
        return slowness * source.gauss(1, 0.03) * (1.5 if source.random() < 0.05 else 1)

    def time_rounds(rounds):
        times = {}
        for radius, ratio in enumerate(ratios):
            spells = [source.uniform(1, 1.5) for _ in range(rounds)]
            times[str(radius)] = [[run(spell), run(spell * ratio)] for spell in spells]
        return times

    return time_rounds


def wins(ratios):
    return sum(duel(noisy(seed, ratios), len(ratios)).wins for seed in range(200))


@pytest.mark.parametrize("radii", [1, 3, 11])
def test_noise_picks_no_loser_and_hides_no_clear_winner(radii):
    assert wins([1.02] * radii) == 0
    assert wins([1.0] * radii) <= 2
    assert wins([0.88] * radii) >= 190


def test_a_gain_overall_may_not_be_paid_for_at_one_radius():
    assert wins([0.85, 0.85, 0.85, 1.25]) == 0


def test_a_stage_that_the_workload_lacks_is_left_alone():
    assert not duel(lambda rounds: {}, 0).wins


def test_a_workload_is_the_suite_unless_it_is_narrowed():
    assert {job.mode for job in choose([], None, None, [])} == set(MODES)
    jobs = choose([], "nv12", "640x480", ["4", "64"])
    assert list(map(str, jobs)) == [
        "blur:nv12:640x480:4",
        "blur:nv12:640x480:64",
        "exact:nv12:640x480:4",
    ]
    assert list(map(str, choose(["scene"], None, None, ["9"]))) == ["scene:rgb-u8:1920x1080:9"]


PARAMETERS = [
    Parameter("width", "phasors", ("1", "2", "4")),
    Parameter("rows", "phasors", ("1", "2", "3")),
    Parameter("band", "runtime", ("4", "8", "16")),
    Parameter("phasor_scheduler", "phasors", ("manual", "Automatic")),
]
START = {"width": "1", "rows": "1", "band": "4", "phasor_scheduler": "manual"}


def judge(holder, rival, stage):
    """The best block is reached only by changing both of its sides at once."""

    def cost(values):
        block = {"11": 9, "41": 7, "22": 5}.get(values["width"] + values["rows"], 10)
        return block + (values["band"] != "8") + 9 * (values["phasor_scheduler"] != "manual")

    return Verdict(cost(rival) < cost(holder), "")


def test_the_search_finds_pairs_and_resumes_anywhere(tmp_path):
    whole = Search(PARAMETERS, START, Journal(tmp_path / "whole"))
    trials = list(whole.run(judge))
    assert whole.best == START | {"width": "2", "rows": "2", "band": "8"}
    assert [change for change, _ in trials].count("phasor_scheduler = Automatic") == 1

    for trial in trials:
        assert next(Search(PARAMETERS, START, Journal(tmp_path / "parts")).run(judge)) == trial
        with (tmp_path / "parts").open("a") as journal:
            journal.write('\n["cut sho')


def test_comments_stay_comments():
    assert as_text({"lanes": "4"}, ["one\nlanes = 8"]) == "# one lanes = 8\nlanes = 4\n"


def test_a_hung_program_is_ended_with_its_children(tmp_path):
    with pytest.raises(Fault, match="hung"):
        processes.run(
            ["sh", "-c", '(sleep 0.5; touch "$0") & sleep 600', tmp_path / "late"], 0.1, "it"
        )
    time.sleep(1)
    assert not (tmp_path / "late").exists()
    with pytest.raises(Fault, match="it failed: why"):
        processes.run([sys.executable, "-c", "raise SystemExit('why')"], 60, "it")
    with pytest.raises(Fault, match="No such file"):
        processes.run([tmp_path / "absent"], 60, "it")
