"""Plays one seed, and says how to play it again if it fails."""

import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

from tests.simulator.story import STEPS, Story
from tests.simulator.world import World

MEMORY = Path("/dev/shm")


@contextmanager
def open_world():
    """In memory where the system offers it: the real code waits for the disk at every commit."""
    with (
        tempfile.TemporaryDirectory(dir=MEMORY if MEMORY.is_dir() else None) as folder,
        closing(World(Path(folder))) as world,
    ):
        yield world


def play(world, seed, steps=STEPS, log=None, with_fault=None):
    try:
        return Story(world, seed, log or (lambda _: None)).run(steps, with_fault)
    except Exception as error:
        replay = f"python -m tests.simulator --first {seed} --seeds 1 --steps {steps} --trace"
        raise AssertionError(f"seed {seed}: {error!r}\n  replay: {replay}") from error
