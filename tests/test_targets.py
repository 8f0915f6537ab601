from tests.targets import Result, report


def test_one_missed_target_fails_a_benchmark(capsys):
    met = [Result("Time", 1.3, at_most=1.3), Result("Rate", 0.75, at_least=0.75)]
    assert report(met) == 0
    for missed in (Result("Time", 1.31, at_most=1.3), Result("Rate", 0.74, at_least=0.75)):
        assert report([*met, missed]) == 1
    assert capsys.readouterr().out.count("MISSED") == 2
