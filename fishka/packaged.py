"""The campaign files that come with Fishka."""

from importlib.resources import files


def example_campaigns() -> dict[str, str]:
    """Their texts, by file name."""
    return _campaigns_in("examples")


def template_campaigns() -> dict[str, str]:
    """Their texts, by file name."""
    return _campaigns_in("templates")


def _campaigns_in(folder: str) -> dict[str, str]:
    found = {file.name: file for file in (files("fishka") / folder).iterdir()}
    names = sorted(name for name in found if name.endswith(".toml"))
    return {name: found[name].read_text(encoding="utf-8") for name in names}
