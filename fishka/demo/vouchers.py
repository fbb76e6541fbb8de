"""Draws what the simulated printer has printed."""

from pathlib import Path

from PIL import Image
from rich.console import Console

from printers.preview import render

GAP_DOTS = 24
PICTURED_SLIPS = 2


def save_picture(jobs: list[bytes], path: Path, console: Console) -> None:
    slips = [render(job) for job in jobs[:PICTURED_SLIPS]]
    width = sum(slip.width + GAP_DOTS for slip in slips) + GAP_DOTS
    desk = Image.new("L", (width, max((s.height for s in slips), default=0) + 2 * GAP_DOTS), 200)
    left = GAP_DOTS
    for slip in slips:
        desk.paste(slip, (left, GAP_DOTS))
        left += slip.width + GAP_DOTS
    console.print(f"\nThe printer took {len(jobs)} vouchers.")
    try:
        desk.save(path, "PNG")
        console.print(f"The first {len(slips)} are drawn in {path.resolve()}", soft_wrap=True)
    except OSError as error:
        console.print(f"{path} cannot be written ({error.strerror}); choose one with --picture.")
