"""Wilcoxon signed-rank tests with Bonferroni's correction, as in the paper's Appendix A."""

from collections.abc import Iterator, Sequence

from filo2x.bench import baselines
from filo2x.bench.markup import Table, number
from filo2x.bench.rows import Case, Setting
from filo2x.bench.study import Study, mean

ALPHA = 0.025


def significance(study: Study) -> Table:
    body = []
    for name, cases in study.sets.items():
        comparisons = list(_comparisons(study, cases))
        for setting, base, differences in comparisons:
            level = ALPHA / len(comparisons)
            worse, better = _p_values(differences)
            verdict = "worse" if worse < level else "better" if better < level else "similar"
            if 0.5 ** len(differences) >= level:  # the least p that so many pairs can give
                verdict = "too few instances"
            body.append(
                [
                    *(name, study.name(setting), study.name(base), verdict),
                    *(str(len(differences)), number(mean(differences), 3, "+")),
                    *(f"{value:.4g}" for value in (worse, better, level)),
                ]
            )
    return Table(
        "Significance",
        "As in the paper's Appendix A: two one-tailed Wilcoxon signed-rank tests on the instances' "
        "mean costs, each in per cent of the best known cost, or else of the baseline's. The level "
        f"is {ALPHA} over the number of comparisons in the set (Bonferroni). *Similar* means that "
        "neither test rejects equality.",
        [
            *("Set", "Setting", "Baseline", "Verdict", "Instances", "Difference %"),
            *("p, worse", "p, better", "Level"),
        ],
        body,
        text_columns=4,
    )


def _comparisons(
    study: Study, cases: Sequence[Case]
) -> Iterator[tuple[Setting, Setting, list[float]]]:
    for setting, base in baselines.pairs(study.settings(cases), study.baseline):
        differences = []
        for case in cases:
            pair = study.paired(lambda row: row.cost, setting, base, case)
            if pair is not None and pair[1] > 0:
                differences.append(100 * (pair[0] - pair[1]) / (case.best_known or pair[1]))
        if differences:
            yield setting, base, differences


def _p_values(differences: list[float]) -> tuple[float, float]:
    # Ties are dropped, as Wilcoxon did. Without them scipy can use the exact distribution.
    untied = [difference for difference in differences if difference]
    if not untied:
        return 1.0, 1.0
    from scipy.stats import wilcoxon

    worse, better = (wilcoxon(untied, alternative=side).pvalue for side in ("greater", "less"))
    return float(worse), float(better)
