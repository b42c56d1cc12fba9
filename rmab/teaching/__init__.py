"""The classroom, and the claims of Biswas et al. (2021)."""
