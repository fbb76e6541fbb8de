"""Prize draws: registries, formulas, winners and their proof. docs/draws.md is the manual."""
