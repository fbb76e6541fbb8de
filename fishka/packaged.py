"""The campaign files that come with Fishka."""

from importlib.resources import files


def example_campaigns() -> dict[str, str]:
    """Their texts, by file name."""
    found = (files("fishka") / "examples").iterdir()
    examples = {file.name: file for file in found if file.name.endswith(".toml")}
    return {name: examples[name].read_text(encoding="utf-8") for name in sorted(examples)}
