"""Maude's side of the benchmark. The last line printed is the processor time it took.

peer.py FILE        runs the commands of a file
peer.py FILE RUNS   takes so many runs of an exported model, and times only those
"""

import json
import os
import resource
import sys
import time


def sample(module_file: str, runs: int) -> float:
    import maude

    maude.init(advise=False)
    maude.load(module_file)
    module = maude.getCurrentModule()
    config, real = (module.findSort(name).kind() for name in ("Config", "Float"))
    readers = {name: module.findSymbol(name, [config], real) for name in ("getTime", "steps")}
    initial = module.parseTerm("tick(initState)")
    readings: dict[str, list[float]] = {name: [] for name in readers}
    began = time.process_time()
    for seed in range(runs):
        maude.setRandomSeed(seed)
        state = initial.copy()
        state.rewrite()
        for name, reader in readers.items():
            value = reader(state)
            value.reduce()
            readings[name].append(float(value))
    seconds = time.process_time() - began
    print(json.dumps(readings))
    return seconds


def execute(commands_file: str) -> float:
    began = time.process_time()
    import maude

    maude.init(advise=False)
    maude.load(commands_file)
    return time.process_time() - began


def main() -> None:
    # Maude recurses on the native stack, and its own command lifts the limit in the same way.
    _, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))
    file, *runs = sys.argv[1:]
    seconds = sample(file, int(runs[0])) if runs else execute(file)
    print(f"\n{seconds}", flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()
