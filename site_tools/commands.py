"""The page of commands, from the parser that ``filo2x`` itself uses."""

import argparse
import re
from collections.abc import Iterator

from filo2x.cli import build_parser

from . import ROOT
from .generated import Generated


def page() -> Generated:
    commands = Generated((ROOT / "docs/commands.md").read_text("utf-8") + "\n")
    for parser in parsers(build_parser()):
        commands.add(f"## {parser.prog}")
        commands.add(_escaped(parser.description or ""))
        commands.add(f"```text\n{_usage(parser)}\n```")
        for group in parser._action_groups:
            actions = [action for action in group._group_actions if _is_shown(action)]
            if actions:
                title = "argument" if group is parser._positionals else group.title or ""
                rows = [f"| {title[:1].upper()}{title[1:]} | Meaning |", "|---|---|"]
                commands.add("\n".join(rows + [_row(parser, action) for action in actions]))
        commands.add(_escaped(parser.epilog or ""))
    return commands


def parsers(parser: argparse.ArgumentParser) -> Iterator[argparse.ArgumentParser]:
    """Every command that runs, and none that only holds others."""
    groups = [each for each in parser._actions if isinstance(each, argparse._SubParsersAction)]
    if not groups:
        yield parser
    for group in groups:
        for command in group.choices.values():
            yield from parsers(command)


def _is_shown(action: argparse.Action) -> bool:
    return not isinstance(action, argparse._HelpAction) and action.help != argparse.SUPPRESS


def _invocation(parser: argparse.ArgumentParser, action: argparse.Action) -> str:
    values = parser._get_formatter()._format_args(action, action.dest.upper())
    return " ".join([*action.option_strings[-1:], values if action.nargs != 0 else ""]).strip()


def _usage(parser: argparse.ArgumentParser) -> str:
    shown = [action for action in parser._actions if _is_shown(action)]
    spelt_out = [action for action in shown if action.required or not action.option_strings]
    words = [parser.prog, *(_invocation(parser, action) for action in spelt_out)]
    return " ".join([*words, "[OPTIONS]"] if len(spelt_out) < len(shown) else words)


def _row(parser: argparse.ArgumentParser, action: argparse.Action) -> str:
    meaning = parser._get_formatter()._expand_help(action) if action.help else ""
    return f"| `{_invocation(parser, action)}` | {_escaped(meaning)} |"


def _escaped(text: str) -> str:
    """Help is plain text. Only its options become code."""
    plain = re.sub(r"[\\`*_|\[\]$]", r"\\\g<0>", text).replace("&", "&amp;").replace("<", "&lt;")
    return re.sub(r"--[a-z][a-z-]*", r"`\g<0>`", plain)
