"""Runs one peer on a UVL model: `python -m krombench.feature_peers PEER:QUESTION FILE SECONDS`.

flamapy is timed from the file to the answer. ddnnife takes only a circuit, so it is timed with d4 from the clauses that
flamapy makes of the file.
"""

import sys
from importlib import import_module

from .peers import Call, report
from .question_peers import compiling

MODELS = "flamapy.metamodels"


def anomalies(core: int, dead: int) -> str:
    return f"{core} core, {dead} dead"


def flamapy(path: str, question: str) -> Call:
    reader = import_module(f"{MODELS}.fm_metamodel.transformations").UVLReader
    engine = "bdd" if question == "count" else "pysat"
    forms, operations = (import_module(f"{MODELS}.{engine}_metamodel.{it}") for it in ("transformations", "operations"))

    def count() -> object:
        return (
            operations.BDDConfigurationsNumber()
            .execute(forms.FmToBDD(reader(path).transform()).transform())
            .get_result()
        )

    def backbone() -> str:
        clauses = forms.FmToPysat(reader(path).transform()).transform()
        kinds = (operations.PySATCoreFeatures, operations.PySATDeadFeatures)
        return anomalies(*(len(kind().execute(clauses).get_result()) for kind in kinds))

    return count if question == "count" else backbone


def ddnnife(path: str, question: str) -> Call:
    model = import_module(f"{MODELS}.fm_metamodel.transformations").UVLReader(path).transform()
    encoded = import_module(f"{MODELS}.pysat_metamodel.transformations").FmToPysat(model).transform()
    sets = (set(clause) for clause in encoded.get_all_clauses())
    clauses = [sorted(each) for each in sets if not any(-literal in each for literal in each)]

    def backbone(fixed: list[int]) -> str:
        return anomalies(sum(literal > 0 for literal in fixed), sum(literal < 0 for literal in fixed))

    variables = len(encoded.variables)
    return compiling(clauses, variables, lambda it: it.rc() if question == "count" else backbone(it.get_core()))


PEERS = {"flamapy": flamapy, "ddnnife": ddnnife}

if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    peer, asked = sys.argv[1].split(":")
    report(PEERS[peer](sys.argv[2], asked), float(sys.argv[3]))
