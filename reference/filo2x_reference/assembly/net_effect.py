"""The actions of a change: not all that an iteration did, but what it amounts to.

Most customers that an iteration moves end where they began, and many move several times. Leaving
those steps out makes a change several times shorter, and so that much cheaper to synchronise.
"""

from ..model.actions import Action, insertion, removal
from ..model.problem import DEPOT
from ..model.solution import Solution


def moved_strings(solution: Solution) -> list[list[int]]:
    """Each longest string of customers that the do-list moved, with the vertex on either side."""
    moved = dict.fromkeys([action.customer for action in solution.do_list])
    strings = []
    for customer in moved:
        if solution.before[customer] not in moved:
            string = [solution.before[customer], customer]
            while string[-1] in moved:
                string.append(solution.after[string[-1]])
            strings.append(string)
    return strings


def undo_and_summarize(solution: Solution) -> list[Action]:
    """Go back from S′ to S, and return actions that lead to S′ again."""
    strings = moved_strings(solution)
    solution.undo()
    removals, insertions = [], []
    for string in strings:
        left, right = 0, len(string) - 1
        # Customers that hung on to the vertex on their left in S too, or on their right, stay.
        # The depot can hold only a whole route, since it does not tell which route is meant.
        while left + 1 < right and solution.before[string[left + 1]] == string[left]:
            left += 1
        if left + 1 == right and solution.after[string[left]] == string[right]:
            continue
        if string[0] == DEPOT:
            left = 0
        while (
            left + 1 < right
            and string[right] != DEPOT
            and solution.after[string[right - 1]] == string[right]
        ):
            right -= 1
        for at in range(left + 1, right):
            removals.append(removal(string[at]))
            insertions.append(insertion(string[at], string[at - 1], string[right]))
    return removals + insertions
