"""Print pip constraints that hold what users install at its lowest declared version."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
extras = project["optional-dependencies"]
for_users = extras.keys() - {"test", "lint", "docs", "bench"}
needs = {*project["dependencies"], *(need for extra in for_users for need in extras[extra])}
print(*sorted(re.sub(r"(\[.*\])?>=", "==", need) for need in needs if ">=" in need), sep="\n")
print("pyparsing<3.3")  # later ones warn of what matplotlib 3.10.0 calls, and warnings fail tests
