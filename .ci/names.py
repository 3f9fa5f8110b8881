"""Checks that every name in a file of rows `chapter: name name ...` has help."""

import subprocess
import sys
from pathlib import Path

names = [name for row in Path(sys.argv[1]).read_text().splitlines() for name in row.partition(": ")[2].split()]
script = "".join(f'Help("{name}");\n' for name in names)
shown = subprocess.run(["target/release/yacas-rs", "-f"], input=script, capture_output=True, text=True, check=True)
unknown = [line for line in shown.stdout.splitlines() if " is not defined." in line]
print(*unknown, f"names: {len(names) - len(unknown)} of {len(names)} have help", sep="\n")
sys.exit(1 if unknown or not names else 0)
