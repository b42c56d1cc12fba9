"""The experiments of Biswas et al. (2021), its claims about them, and our verdicts."""
