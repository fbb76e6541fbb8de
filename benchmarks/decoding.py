"""Fishka's decoder beside plain pyzbar and plain zxing-cpp, on the same pixels in one run.

    python -m benchmarks.decoding [--count 40] [--seed 2024] [--only receipt]

Public photos are taken from the `photos` folder under FISHKA_SAMPLES, when that is set: `X.txt`
holds the text of picture `X`. The other sets are generated.
"""

import argparse
import os
import platform
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

import zxingcpp

from drivers.imaging import decode_image, load_image
from drivers.imaging.codes import Image
from tests.support import scenes

Decoder = Callable[[Image], list[str]]
Photo = tuple[str, Image, list[str]]  # A name, the pixels, and the texts known to be in them.


@dataclass
class Tally:
    missed: list[str] = field(default_factory=list)
    unexpected: list[str] = field(default_factory=list)
    cpu_ms: list[float] = field(default_factory=list)
    wall_ms: list[float] = field(default_factory=list)

    def measure(self, decode: Decoder, photo: Photo) -> None:
        name, image, texts = photo
        cpu_s, wall_s = time.process_time(), time.perf_counter()
        found = decode(image)
        self.wall_ms.append((time.perf_counter() - wall_s) * 1000)
        self.cpu_ms.append((time.process_time() - cpu_s) * 1000)
        if texts and texts[0] not in found:
            self.missed.append(name)
        self.unexpected += [f"{name}: {text!r}" for text in found if text not in texts]


def decoders() -> dict[str, Decoder]:
    def plain_zxing(image: Image) -> list[str]:
        return [r.text for r in zxingcpp.read_barcodes(image, text_mode=zxingcpp.TextMode.Plain)]

    found: dict[str, Decoder] = {"Fishka": lambda image: [c.text for c in decode_image(image)]}
    try:
        from pyzbar import pyzbar
    except (ImportError, OSError):
        print("libzbar is not installed, so pyzbar is left out.\n")
    else:
        found["pyzbar"] = lambda image: [
            result.data.decode(errors="replace") for result in pyzbar.decode(image)
        ]
    return found | {"zxing-cpp": plain_zxing}


def public_photos(folder: Path) -> Iterator[Photo]:
    for path in sorted(folder.iterdir()):
        if path.suffix != ".txt":
            label = path.with_suffix(".txt")
            texts = [label.read_bytes().decode()] if label.exists() else []
            yield path.name, load_image(path), texts


def generated_photos(kind: str, count: int, seed: int) -> Iterator[Photo]:
    for number in range(count):
        yield f"#{number}", *scenes.scene(kind, number, seed)


def photo_sets(count: int, seed: int) -> Iterator[tuple[str, Iterator[Photo]]]:
    if samples := os.environ.get("FISHKA_SAMPLES"):
        for folder in sorted(Path(samples, "photos").iterdir()):
            if folder.is_dir():
                yield f"public {folder.name}", public_photos(folder)
    else:
        print("FISHKA_SAMPLES is not set, so only generated photos are used.")
    if count:
        for kind in scenes.KINDS:
            yield kind, generated_photos(kind, count, seed)


def row(name: str, tallies: list[Tally]) -> str:
    ours = tallies[0]
    count = len(ours.cpu_ms)
    columns = [
        [count - len(tally.missed) for tally in tallies] if "no-code" not in name else ["-"],
        [len(tally.unexpected) for tally in tallies],
        [f"{statistics.median(tally.cpu_ms):.1f}" for tally in tallies],
        [f"{statistics.median(tally.wall_ms):.1f}" for tally in tallies],
        [f"{max(ours.cpu_ms):.0f}"],
    ]
    return f"| {name} ({count}) | " + " | ".join(" / ".join(map(str, c)) for c in columns) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=40, help="photos in each generated set")
    parser.add_argument("--seed", type=int, default=2024, help="seeds under 10 were tuned on")
    parser.add_argument("--only", default="", help="run the sets whose name holds this")
    options = parser.parse_args()

    contenders = decoders()
    for decode in contenders.values():
        decode(scenes.scene("ean13", 0)[0])  # Loads libraries and fills caches.
    libraries = [f"{name} {version(name)}" for name in ("zxing-cpp", "opencv-python-headless")]
    print(f"Python {platform.python_version()}, {', '.join(libraries)}, seed {options.seed}")
    print(f"Cells are {' / '.join(contenders)}.\n")
    print("| Set (photos) | Read | Other texts | Median CPU, ms | Median wall, ms | Slowest, ms |")
    print("|---|---|---|---|---|---|")
    notes = []
    for name, photos in photo_sets(options.count, options.seed):
        if options.only not in name:
            continue
        tallies = [Tally() for _ in contenders]
        for photo in photos:
            for tally, decode in zip(tallies, contenders.values(), strict=True):
                tally.measure(decode, photo)
        print(row(name, tallies), flush=True)
        if tallies[0].missed:
            notes.append(f"Fishka missed in {name}: {' '.join(tallies[0].missed)}")
        notes += [f"Fishka also read in {name}, {text}" for text in tallies[0].unexpected]
    print("", *notes, sep="\n")


if __name__ == "__main__":
    main()
