"""One process of a Python peer. Each line of input is a call, and each line of output its answer and its time."""

import importlib
import json
import sys
import time


def main() -> None:
    for line in sys.stdin:
        call = json.loads(line)
        function = getattr(importlib.import_module(call["module"]), call["name"])
        start = time.perf_counter()
        answer = function(*call["args"])
        milliseconds = (time.perf_counter() - start) * 1000
        print(json.dumps({"milliseconds": milliseconds, "answer": answer or []}), flush=True)


if __name__ == "__main__":
    main()
