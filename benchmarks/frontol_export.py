"""A large Frontol export: its speed and memory, and what it costs a till that is served meanwhile.

python -m benchmarks.frontol_export [SALES]
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from tests.support.frontol import Export
from tests.support.shops import CLUB, Client, fishka_server, line, make_store

ITEMS = [(f"sku-{number}", "129.9", 2) for number in range(5)]


def write_export(path: Path, sales: int) -> Path:
    export = Export()
    for number in range(1, sales + 1):
        at = f"01.03.2026 {8 + number * 12 // sales}:{number % 60:02}:00"
        export.document(number, *ITEMS, at=at, card=f"@{7_800_000_000_000 + number % 500}")
    return export.save(path)


def timed_sale_ms(till: Client) -> float:
    began = time.perf_counter()
    till.sell(line(500))
    time.sleep(0.02)
    return (time.perf_counter() - began - 0.02) * 1000


def run_import(root: Path, file: Path, till: Client) -> tuple[float, float, list[float]]:
    """Seconds, peak megabytes, and the times of the sales made meanwhile."""
    command = [sys.executable, "-m", "fishka", "import", "frontol", str(root), str(file)]
    began, peak, times = time.perf_counter(), 0, []
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        times.append(timed_sale_ms(till))
    assert process.returncode == 0
    return time.perf_counter() - began, peak / 1e6, times


def main() -> None:
    sales = int(sys.argv[1]) if len(sys.argv) > 1 else 3000
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch) / "store"
        secrets = make_store(root, [CLUB])
        with fishka_server("agent", root, "--clock", "2026-03-02T12:00") as (_, url):
            till = Client(url, secrets)
            idle = statistics.median(timed_sale_ms(till) for _ in range(100))
            print(f"a sale on an idle agent: median {idle:.1f} ms")
            file = write_export(Path(scratch) / "report.txt", sales)
            for label in ("new", "known"):
                seconds, megabytes, times = run_import(root, file, till)
                median = statistics.median(times)
                print(
                    f"{sales} {label} sales: {seconds:.1f} s, {megabytes:.0f} MB; meanwhile: "
                    f"median {median:.1f} ms ({median / idle:.1f}x idle), worst {max(times):.0f} ms"
                )


if __name__ == "__main__":
    main()
