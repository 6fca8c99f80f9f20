"""For each UVL file named on standard input, a line of JSON with flamapy's answers. It runs among the peers."""

import json
import sys
from importlib import import_module
from typing import Any


def answers(path: str) -> dict[str, Any]:
    """A void model has only its count."""
    model = import_module("flamapy.metamodels.fm_metamodel.transformations").UVLReader(path).transform()
    clauses = import_module("flamapy.metamodels.pysat_metamodel.transformations").FmToPysat(model).transform()
    operations = import_module("flamapy.metamodels.pysat_metamodel.operations")
    count = operations.PySATConfigurationsNumber().execute(clauses).get_result()
    if not count:
        return {"count": 0}
    core, dead, forced = (
        sorted(getattr(operations, f"PySAT{kind}Features")().execute(clauses).get_result())
        for kind in ("Core", "Dead", "FalseOptional")
    )
    # flamapy lists the children of a dead feature as false-optional too.
    return {"count": count, "core": core, "dead": dead, "false-optional": sorted(set(forced) - set(dead))}


if __name__ == "__main__":
    for line in sys.stdin.read().splitlines():
        print(json.dumps(answers(line)))
