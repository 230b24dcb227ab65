"""The steps that the invariant-area processes have in common."""
