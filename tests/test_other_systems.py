"""Each call on the page for people who come from other systems gives the result that stands beside it."""

import re

from support import PROGRAM, ROOT, succeed


def test_each_call_gives_its_result():
    rows = re.findall(r"`([^`]+)` \| `([^`]+)` \|$", (ROOT / "docs/other-systems.md").read_text(), re.MULTILINE)
    assert len(rows) >= 30
    assert [(call, succeed(PROGRAM, "-f", input=f"Write({call});").stdout.strip()) for call, _ in rows] == rows
