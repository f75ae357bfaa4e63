"""The `qfwalk` command."""

import os
import sys
import warnings
from typing import Any

from qfwalk.algorithms import ALGORITHMS, algorithm_named
from qfwalk.cli import console, parser
from qfwalk.cli.usage import USAGES, overview
from qfwalk.jobs.commands import COMMANDS
from qfwalk.jobs.config import job_from, read_config
from qfwalk.jobs.questions import compare, inspect
from qfwalk.jobs.result import Result
from qfwalk.jobs.sweeps import sweep
from qfwalk.jobs.tickets import collect
from qfwalk.support.errors import QfwalkError, QfwalkWarning, did_you_mean
from qfwalk.support.progress import showing_progress
from qfwalk.support.spelling import on_command_line
from qfwalk.support.version import __version__


def _is_config(word: str) -> bool:
    return word.lower().endswith(".toml") or (word not in ALGORITHMS and os.path.isfile(word))


def _job_command(command: str, words: list[str], options: dict[str, Any]) -> Result:
    first = words[0]
    if _is_config(first):
        settings = read_config(first)[0] | dict(zip(["chain"], words[1:], strict=False))
    else:
        settings = dict(zip(("algorithm", "chain"), words, strict=False))
    settings |= options
    if command == "estimate" and settings.get("physical"):
        settings["target"] = "toffoli"
    job = job_from(settings)
    if job.chain is not None and job.chain.summary:
        console.say(job.chain.summary)
    result: Result = getattr(job, command)()
    return result


def _dispatch(command: str, words: list[str], options: dict[str, Any]) -> Result:
    if not 1 <= len(words) <= (2 if command in COMMANDS else 1) or (
        command == "sweep" and "output" not in options
    ):
        raise QfwalkError(f"Write: qfwalk {command} {USAGES[command][0]} [options].")
    if command in COMMANDS:
        return _job_command(command, words, options)
    if command == "sweep":
        return sweep(words[0], **options)
    if command == "collect":
        return collect(words[0], **options)
    result = (inspect if command == "inspect" else compare)(words[0], **options)
    if result.chain.reading:
        console.say(result.chain.reading)
    return result


def _answer(arguments: list[str]) -> str:
    if not arguments or arguments[0] in ("-h", "--help"):
        return overview()
    command = arguments[0]
    if command == "--version":
        return f"qfwalk {__version__}"
    if command not in USAGES:
        hint = did_you_mean(command, USAGES)
        raise QfwalkError(f"Unknown command {command!r}.{hint} See `qfwalk --help`.")
    first = arguments[1] if len(arguments) > 1 else "-"
    if command in COMMANDS and not first.startswith("-") and not _is_config(first):
        algorithm_named(first)  # its options mean nothing until it is known
    options = parser.parse(command, arguments[1:])
    words, as_json = options.pop("words"), options.pop("json")
    if options.pop("help"):
        algorithm = ALGORITHMS.get(words[0]) if words and command in COMMANDS else None
        return parser.build(command, algorithm).format_help().rstrip()
    result = _dispatch(command, words, options)
    if as_json:
        return result.to_json()
    return console.laid_out(result.sections())


@on_command_line()
def main(arguments: list[str] | None = None) -> int:
    try:
        with warnings.catch_warnings(), console.prompt_interrupts(), showing_progress():
            warnings.simplefilter("ignore")
            warnings.simplefilter("default", QfwalkWarning)
            warnings.showwarning = lambda message, *_, **__: console.say(f"warning: {message}")
            text = _answer(sys.argv[1:] if arguments is None else arguments)
        return console.answer(text)
    except QfwalkError as error:
        console.say(f"error: {error}")
        return 2
    except MemoryError:
        console.say("error: Memory ran out. Use a smaller instance, or `estimate`.")
        return 2
    except KeyboardInterrupt as interrupt:
        console.say(f"{console.INTERRUPTED} {interrupt}".strip())
        return 1
