import shlex

from simulations.engine.experiment import Experiment
from simulations.engine.settings import Settings
from simulations.engine.traffic import Traffic
from simulations.reports import command_line

PLAIN = Experiment(strategies=("up", "sh-sfp"))


def test_defaults_are_left_out_but_for_trials_and_seed():
    assert command_line(PLAIN, "example:cost239") == (
        "netprotect compare example:cost239 --strategies up,sh-sfp --trials 20 --seed 1"
    )


def test_every_other_choice_has_its_flag_with_all_its_digits():
    traffic = Traffic(
        demands=1_000_000,
        pattern="gravity",
        bandwidth=(0.5, 10.0),
        scale=1.23456789,
        shuffle=True,
        class_shares={"up": 1.0, "sh-sfp": 2},
        offered_load=40.0,
        max_rejections=10,
    )
    settings = Settings(
        risks=("link", "srlg"),
        shortfall="reject",
        symmetric=True,
        pooling="per-link",
        protection_share=0.35,
    )
    experiment = Experiment(
        strategies=("mixed",), traffic=traffic, settings=settings, trials=3, seed=0, capacity=160.0
    )
    assert command_line(experiment, "net.json") == (
        "netprotect compare net.json --strategies mixed --demands 1000000 --pattern gravity "
        "--bandwidth 0.5:10 --scale 1.23456789 --shuffle --class-shares up=1,sh-sfp=2 "
        "--offered-load 40 --max-rejections 10 --risks link,srlg --shortfall reject --symmetric "
        "--pooling per-link --protection-share 0.35 --trials 3 --seed 0 --capacity 160"
    )


def test_file_names_reach_the_program_as_they_are_and_never_as_flags():
    words = shlex.split(command_line(PLAIN, ["it's $(here); x.json", "--seed"]))
    assert words[2:5] == ["it's $(here); x.json", "./--seed", "--strategies"]
