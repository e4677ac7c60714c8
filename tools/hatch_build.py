"""Give the wheel those files of program/ and tapes/ that the project ships, and no others."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ShippedData(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        listed = Path(self.root, "tools/static_site/shipped.txt").read_text("utf-8").splitlines()
        data = (name for name in listed if not name.startswith("pegasus/"))
        build_data["force_include"] |= {name: f"pegasus/data/{name}" for name in data}
