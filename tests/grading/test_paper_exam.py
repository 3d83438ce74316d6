"""The answers of a paper exam, against a candidate who has only the printed sheet."""

import html
import itertools
import math
import re

import pytest

from filo2x.grading.paper_exam.sheets import pages


def words(markup):
    return " ".join(html.unescape(re.sub("<.*?>", " ", markup)).replace("−", "-").split())


def tables(markup):
    return [
        [[*map(words, re.findall("<t[dh].*?</t[dh]>", row))] for row in table.split("<tr>")[2:]]
        for table in re.findall("<table.*?</table>", markup)
    ]


def numbers(text):
    return [int(number) for number in re.findall(r"\d+", text)]


def routes_in(text):
    return [numbers(route) for route in re.findall(r"\[(.*?)\]", text)]


class Paper:
    def __init__(self, seed):
        sheet, answers = (page.decode().split("<section>") for page in pages(seed).values())
        self.sheet, self.answers = sheet, answers
        self.town = [[*map(int, row[1:])] for row in tables(sheet[0])[0]]
        self.capacity = int(re.search(r"at most (\d+)", words(sheet[0]))[1])

    def cost(self, routes):
        return sum(self.town[i][j] for r in routes for i, j in itertools.pairwise([0, *r, 0]))

    def load(self, route):
        return sum(self.town[i][-1] for i in route)

    def fits(self, routes):
        return max(map(self.load, routes)) <= self.capacity

    def question(self, number):
        """Its text and last table, then the filled table and the short answers."""
        asked, answered = self.sheet[number], self.answers[number]
        short = [*map(words, re.findall("<span>(.*?)</span>", answered))]
        return words(asked), tables(asked)[-1], tables(answered)[-1], short


@pytest.fixture(
    scope="module", params=[0, 1, *(pytest.param(s, marks=pytest.mark.slow) for s in range(2, 40))]
)
def paper(request):
    return Paper(request.param)


def test_the_savings_step(paper):
    text, blanks, filled, (chosen, result) = paper.question(1)
    routes, options = routes_in(text), []
    for (join, *_), (_, saving, load) in zip(blanks, filled, strict=True):
        i, j = numbers(join)
        (head,), (tail,) = [r for r in routes if r[-1] == i], [r for r in routes if r[0] == j]
        after = sorted([head + tail, *(r for r in routes if r not in (head, tail))])
        options.append((paper.cost(routes) - paper.cost(after), [i, j], after))
        assert (numbers(saving)[-1], int(load)) == (options[-1][0], paper.load(head + tail))
    assert len({saving for saving, _, _ in options}) == 6
    assert not paper.fits(max(options)[2])
    _, join, after = max(option for option in options if paper.fits(option[2]))
    assert (numbers(chosen), routes_in(result)) == (join, after)
    assert numbers(result)[-1] == paper.cost(after)


def test_the_deltas(paper):
    text, blanks, filled, (made,) = paper.question(2)
    routes, good = routes_in(text), []
    for (move, *_), (_, result, delta, fits) in zip(blanks, filled, strict=True):
        a, b = numbers(move)
        if move.startswith("Swap"):
            after = [[{a: b, b: a}.get(i, i) for i in route] for route in routes]
        else:
            one, two = (next(route for route in routes if i in route) for i in (a, b))
            p, q = one.index(a) + 1, two.index(b) + 1
            after = [one[:p] + two[q:], two[:q] + one[p:]]
            after += [route for route in routes if route not in (one, two)]
        change = paper.cost(after) - paper.cost(routes)
        assert routes_in(result) == sorted(after)
        assert int(delta.split("=")[1]) == eval(delta.split("=")[0]) == change != 0
        assert fits.startswith("yes" if paper.fits(after) else "no")
        good += [move.split(":")[0]] if change < 0 and paper.fits(after) else []
    assert made == (" and ".join(good) or "Neither")


def test_the_acceptances_do_not_depend_on_rounding(paper):
    text, blanks, filled, _ = paper.question(3)
    cost, best = map(int, re.findall(r"costs (\d+)", text))
    for given, answer in zip(blanks, filled, strict=True):
        _, neighbor, temperature, u, log = map(float, given[:5])
        delta, limit = neighbor - cost, -temperature * log
        assert abs(delta - limit) >= 0.99 > 9 * abs(limit + temperature * math.log(u))
        assert neighbor not in (cost, best)
        verdict = "new best" if neighbor < best else "accepted" if delta < limit else "rejected"
        cost, best = neighbor if delta < limit else cost, min(best, neighbor)
        assert answer[7] == verdict
        assert [*map(float, answer[5:7] + answer[8:])] == pytest.approx([delta, limit, cost, best])
    assert {row[7] for row in filled} == {"new best", "accepted", "rejected"}


def relocated(routes, customer, side, anchor):
    routes = [[i for i in route if i != customer] for route in routes]
    route = next(route for route in routes if anchor in route)
    route.insert(route.index(anchor) + (side == "after"), customer)
    return sorted(filter(None, routes))


def test_the_schedule(paper):
    text, _, filled, (midway, end) = paper.question(4)
    start = routes_in(text)[:3]
    limits = numbers(re.search("iterations are (.*?) in this", text)[1])
    sent = re.findall(r"Solver (\d) sends change \w: remove \d, insert (\d) (\w+) (\d)", text)
    senders = [solver for solver, *_ in sent]
    bases = [0, 0, 0, senders.index(senders[3]) + 1]
    states, best = [start], paper.cost(start)
    for at, ((_, customer, side, anchor), row) in enumerate(zip(sent, filled, strict=True)):
        change = int(customer), side, int(anchor)
        assert paper.fits(relocated(states[bases[at]], *change))
        after, verdict = relocated(states[-1], *change), "discarded"
        if paper.fits(after):
            delta, limit = paper.cost(after) - paper.cost(states[-1]), limits.pop(0)
            assert [*map(int, row[3:5])] == [delta, limit]
            assert delta not in (0, limit)
            assert paper.cost(after) != best
            verdict = "accepted" if delta < limit else "rejected"
            verdict = "new best" if paper.cost(after) < best else verdict
            best = min(best, paper.cost(after))
        states.append(after if verdict in ("accepted", "new best") else states[-1])
        assert (int(row[1]), routes_in(row[2])) == (at - bases[at], after)
        assert row[5].split(":")[0] == verdict
    assert len(limits) == 1
    assert (routes_in(midway), routes_in(end)) == (states[2], states[-1])
    assert numbers(end)[-1] == paper.cost(states[-1])


def test_a_seed_gives_one_sheet_which_shows_neither_it_nor_an_answer(cli, tmp_path):
    for _ in range(2):
        assert cli("assignment", "exam", tmp_path, "--seed", 48151623).code == 0
    sheet, answers = (
        (tmp_path / name).read_text("utf-8") for name in ("sheet.html", "answers.html")
    )
    assert "48151623" in answers
    assert "48151623" not in sheet
    assert "<b>" not in sheet.partition("<section>")[2]
    assert "never overwritten" in cli("assignment", "exam", tmp_path, "--seed", 1).err
    assert cli("assignment", "exam", tmp_path / "other", "--seed", -1).code == 2
