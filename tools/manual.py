#!/usr/bin/env python3
"""Runs the examples of the reference manuals in Debian's `yacas-doc`, and lists those whose results differ.

It needs `pdftotext`, and the shared checks in `../shared`. Results agree if they are equal as text or in value.
"""

from __future__ import annotations

import argparse
import importlib
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

MANUALS = [Path("/usr/share/doc/yacas-doc") / f"{name}.book.pdf" for name in ("ref", "refprog")]
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "shared" / "checks"))
maths = importlib.import_module("maths")


@dataclass
class Example:
    code: str
    result: str | None = None


def statement(lines: list[str]) -> str:
    """The first line without its prompt, and the lines that continue it."""
    text = lines[0].split(">", 1)[1].strip()
    for line in lines[1:12]:
        is_open = sum(map(text.count, "([{")) > sum(map(text.count, ")]}"))
        if line.startswith(("In>", "Out>")) or not (is_open or text.endswith(tuple("\\+*/,"))):
            break
        text = text.removesuffix("\\").rstrip() + line
    return text


def entries(manual: Path) -> list[list[Example]]:
    """The examples of each function."""
    text = subprocess.run(["pdftotext", "-raw", manual, "-"], capture_output=True, text=True, check=True).stdout
    lines = text.translate(str.maketrans("\u2019\u2018", "'`", "\f")).split("\n")
    found: list[list[Example]] = [[]]
    for at, line in enumerate(lines):
        if line.startswith("Calling format"):
            found.append([])
        elif line.startswith("In>"):
            found[-1].append(Example(statement(lines[at:])))
        elif line.startswith("Out>") and found[-1] and found[-1][-1].result is None:
            found[-1][-1].result = statement(lines[at:]).removesuffix(";")
    return [entry for entry in found if entry]


def agree(got: str, wanted: str) -> bool:
    if re.sub(r"\s", "", got) == re.sub(r"\s", "", wanted):
        return True
    try:
        return bool(maths.equal(maths.parse(got), maths.parse(wanted), digits=8 if "." in wanted else 40))
    except (ValueError, TypeError, IndexError, ArithmeticError, StopIteration):
        return False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=Path("target/release/yacas-rs"))
    program = parser.parse_args().program.resolve()
    agreed = total = 0
    for entry in (entry for manual in MANUALS for entry in entries(manual)):
        for count, example in enumerate(entry):
            if example.result is None:
                continue
            got = last_result(program, [step.code for step in entry[: count + 1]])
            total += 1
            if agree(got, example.result):
                agreed += 1
            else:
                print(f"{example.code}\n    manual: {example.result[:110]}\n    here:   {got[:110]}")
    print(f"{agreed} of {total} agree")


def last_result(program: Path, statements: list[str]) -> str:
    """The value or the error of the last statement. Commands are never run."""
    mark = "the last one"
    *before, last = (code for code in statements if "SystemCall" not in code or code is statements[-1])
    if "SystemCall" in last:
        return "not run"
    with tempfile.TemporaryDirectory() as folder:
        text = "\n".join([*before, f'[Echo("{mark}"); %;]', last, ""])
        try:
            run = subprocess.run(
                [program],
                input=text,
                text=True,
                cwd=folder,
                timeout=5,
                check=False,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
        except subprocess.TimeoutExpired:
            return "no answer in 5 s"
    lines = run.stdout.rpartition(mark)[2].strip().splitlines() or [""]
    return next((line for line in lines if line.startswith("error")), lines[-1])


if __name__ == "__main__":
    main()
