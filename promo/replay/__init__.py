"""Past sales priced again under a draft campaign, to see what it would have cost."""
