"""S*, kept up to date by a do-list in place of copies (section 3.4.2)."""

from .actions import Action
from .solution import Solution


class Best:
    def __init__(self, solution: Solution) -> None:
        self.solution = Solution(solution.search, solution.routes())  # the one full copy
        self.do_list: list[Action] | None = []
        """The actions that lead from S* to S, or None once a copy would be cheaper."""

    @property
    def cost(self) -> int:
        return self.solution.cost

    def commit(self, solution: Solution) -> None:
        """S keeps its latest actions, and so moves further from S*."""
        actions = solution.commit()
        if self.do_list is not None:
            self.do_list.extend(actions)
            if len(self.do_list) > 4 * solution.search.size:
                self.do_list = None

    def catch_up(self, solution: Solution) -> None:
        """S* ← S. This commits S, so a later undo goes back to here."""
        self.commit(solution)
        if self.do_list is None:
            self.solution = Solution(solution.search, solution.routes())
        else:
            for action in self.do_list:
                self.solution.apply(action)
            self.solution.commit()
        self.do_list = []
