from filo2x.bench.rows import Case, Row, Setting
from site_tools.gap_plot import draw


def row(name, cost, seconds, **setting):
    case = Case(name=name, set="X", sha256="", customers=9, least_routes=1, best_known=100)
    return Row(instance=case, setting=Setting(**setting), seed=0, cost=cost, wall_seconds=seconds)


def test_a_point_is_the_mean_of_a_setting_that_ran_on_every_instance():
    rows = [
        row("a", 101, 2, program="filo2x", time_limit=2),
        row("b", 103, 4, program="filo2x", time_limit=2),
        row("a", 101, 9, program="filo2x", time_limit=8),
        *(row(name, 105, 7, program=p, iterations=9) for name in "ab" for p in ("filo2x", "filo2")),
    ]
    lines = {line.get_label(): line.get_xydata().tolist() for line in draw(rows).axes[0].lines}
    assert lines["filo2x, 1 solver"] == [[3, 2]]
    assert lines["FILO2"] == [[7, 5]]
    assert lines["PyVRP"] == []
