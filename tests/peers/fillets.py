"""Holds burin's fillets and chamfers to build123d's, on generated parts.

usage: fillets.py BURIN [SEED] [COUNT]

Of the parts that build123d makes a valid solid of, burin must round 95%, with the change in volume
at each step within 3%, and refuse the rest with a place and a largest size. Where what is added and
what is removed nearly cancel, the 3% is of their sum. Each miss is printed with its script.
"""

import json
import multiprocessing
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import fillet_parts
import fillet_peer

LEAST_SHARE = 0.95
TOLERANCE = 0.03
# A net change under this share of all that is added and removed counts as near zero.
CANCELLING = 0.25
SECONDS = 30
# A forked child need not import build123d again, which takes seconds.
FORK = multiprocessing.get_context("fork")
PLACE = re.compile(r"-?[\d.]+, -?[\d.]+, -?[\d.]+")
LARGEST = re.compile(r"largest\D*\d")


def send_changes(part, pipe):
    try:
        pipe.send(fillet_peer.changes(part))
    except fillet_peer.Unusable as reason:
        pipe.send(str(reason))


def peer_answer(part):
    """The changes, or why there are none. Open CASCADE may crash or hang, so it runs apart."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = FORK.Process(target=send_changes, args=(part, sender))
    child.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(SECONDS) else "Open CASCADE hangs"
    except EOFError:
        child.join()
        if child.exitcode > 0:
            sys.exit(f"the peer's script failed on:\n{part.script()}")
        return "Open CASCADE crashes"
    finally:
        child.kill()
        child.join()


def build(burin, part):
    """burin's JSON report."""
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "part.burin")
        script.write_text(part.script())
        command = [burin, "build", script, "-o", Path(folder, "part.stl"), "--json"]
        try:
            done = subprocess.run(command, capture_output=True, timeout=SECONDS, check=False)
        except subprocess.TimeoutExpired:
            return {"errors": [{"message": f"no answer in {SECONDS} s"}]}
    return json.loads(done.stdout) if done.stdout else {"errors": [{"message": done.stderr}]}


def judge(report, changes):
    """A verdict, and what lies behind it."""
    if "errors" in report:
        said = " ".join(str(report["errors"][0].get(key) or "") for key in ("message", "help"))
        return "refused" if PLACE.search(said) and LARGEST.search(said) else "failed", said
    if report["bodies"] != 1 or report["warnings"]:
        return "wrong", f"{report['bodies']} bodies, and the warnings {report['warnings']}"
    volumes = [float(line) for line in report["output"]]
    for before, after, (net, gross) in zip(volumes[:-1], volumes[1:], changes, strict=True):
        scale = gross if abs(net) < CANCELLING * gross else abs(net)
        if abs(after - before - net) > TOLERANCE * scale:
            return "wrong", f"a change of {after - before:.3f}, not {net:.3f} (of {gross:.3f})"
    return "alike", ""


def compare(burin, part):
    answer = peer_answer(part)
    return ("left out", answer) if isinstance(answer, str) else judge(build(burin, part), answer)


def main(burin, seed="0", count="180"):
    parts = [fillet_parts.generate(seed, index) for index in range(int(count))]
    verdicts, unusable = Counter(), Counter()
    with ProcessPoolExecutor(mp_context=FORK) as pool:
        for index, (verdict, detail) in enumerate(pool.map(compare, repeat(burin), parts)):
            if verdict == "left out":
                unusable[detail] += 1
                continue
            verdicts[verdict] += 1
            if verdict != "alike":
                print(f"// part {index}, {verdict}: {detail}\n{parts[index].script()}", flush=True)
    print(f"left out: {dict(unusable)}\ncompared {verdicts.total()}: {dict(verdicts)}")
    if verdicts.total() < int(count) / 2:
        sys.exit("build123d rounded under half of the parts")
    if verdicts["wrong"] or verdicts["failed"]:
        sys.exit("a part came out wrong, or was not refused clearly")
    if verdicts["alike"] < LEAST_SHARE * verdicts.total():
        sys.exit("too many parts were refused")


if __name__ == "__main__":
    main(*sys.argv[1:])
