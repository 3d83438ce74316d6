"""``sorted``, ``list.sort``, ``min`` and ``max`` in a user's code, with a ``key`` as in Python.

numba cannot pass a lambda that uses a local variable, such as the view, but it can call one in
place. So these calls are replaced by plain loops before it looks at lambdas. numba's own sort also
takes three seconds to compile, and does not keep equal items in order, as Python's does.
"""

from collections.abc import Callable, Iterable
from types import ModuleType
from typing import Any

from numba import njit
from numba.core import compiler, compiler_machinery, ir, ir_utils, untyped_passes
from numba.core.inline_closurecall import inline_closure_call


@njit(no_cpython_wrapper=True, no_cfunc_wrapper=True)
def _in_order(items: list[Any], keys: list[Any], reverse: bool) -> list[Any]:
    """Shell sort. The first position breaks ties, so the result is that of a stable sort."""
    order, gap = list(range(len(keys))), 1
    while gap * 6 < len(keys):
        gap = 3 * gap + 1
    while gap > 0:
        for start in range(gap, len(keys)):
            moving, at = order[start], start
            while at >= gap:
                other = order[at - gap]
                if keys[moving] == keys[other]:
                    if other < moving:
                        break
                elif (keys[moving] < keys[other]) == reverse:
                    break
                order[at], at = other, at - gap
            order[at] = moving
        gap //= 3
    return [items[n] for n in order]


def _sorted(iterable: Iterable[Any], key: Any, reverse: bool) -> list[Any]:
    items, keys = [], []
    for item in iterable:
        items.append(item)
        keys.append(key(item))
    return _in_order(items, keys, reverse)  # type: ignore[no-any-return]


def _sort(items: list[Any], key: Any, reverse: bool) -> None:
    items[:] = sorted(items, key=key, reverse=reverse)


def _min(iterable: Iterable[Any], key: Any, reverse: bool) -> Any:
    items = list(iterable)
    best, best_key = items[0], key(items[0])
    for item in items[1:]:
        item_key = key(item)
        if best_key < item_key if reverse else item_key < best_key:
            best, best_key = item, item_key
    return best


@njit(no_cpython_wrapper=True, no_cfunc_wrapper=True)
def _itself(item: Any) -> Any:
    return item


def _replacement(func_ir: Any, call: Any) -> tuple[Callable[..., Any], Any, bool] | None:
    """The function to put in place of a call, what it works on, and the usual ``reverse``."""
    callee = ir_utils.guard(ir_utils.get_definition, func_ir, call.func)
    keywords = dict(call.kws).keys()
    if call.vararg or keywords - {"key", "reverse"}:
        return None
    if isinstance(callee, ir.Global) and len(call.args) == 1:
        if callee.value is sorted:
            return _sorted, call.args[0], False
        if keywords == {"key"} and (callee.value is min or callee.value is max):
            return _min, call.args[0], callee.value is max
    if isinstance(callee, ir.Expr) and callee.op == "getattr" and callee.attr == "sort":
        owner = ir_utils.guard(ir_utils.get_definition, func_ir, callee.value)
        is_module = isinstance(owner, ir.Global) and isinstance(owner.value, ModuleType)
        if not call.args and not is_module:
            return _sort, callee.value, False
    return None


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _ReplaceSorting(compiler_machinery.FunctionPass):
    _name = "filo2x_replace_sorting"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        func_ir = state.func_ir
        waiting = list(func_ir.blocks.items())
        while waiting:
            _, block = waiting.pop()
            for statement in list(block.find_insts(ir.Assign)):
                call = statement.value
                is_call = isinstance(call, ir.Expr) and call.op == "call"
                if is_call and (found := _replacement(func_ir, call)):
                    function, items, usual = found
                    key = dict(call.kws).get("key") or _constant(func_ir, block, _itself)
                    reverse = dict(call.kws).get("reverse") or _constant(func_ir, block, usual)
                    call.args, call.kws = [items, key, reverse], ()
                    at = block.body.index(statement)
                    inline_closure_call(func_ir, globals(), block, at, function, work_list=waiting)
                    break
        return True


def _constant(func_ir: Any, block: Any, value: object) -> Any:
    variable = block.scope.make_temp(block.loc)
    definition = ir.Global(variable.name, value, block.loc)
    block.body.insert(0, ir.Assign(definition, variable, block.loc))
    func_ir._definitions[variable.name] = [definition]
    return variable


class Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_ReplaceSorting, untyped_passes.WithLifting)
        pipeline.finalize()
        return [pipeline]
