"""The limits on a scenario's size."""

MAX_ARMS = 5_000_000
MAX_STATES = 50
MAX_UNSEEN_STATES = 6  # where the state is seen only on contact
MAX_CATEGORIES = 10_000
MAX_STEPS = 100_000
MAX_TRIALS = 10_000
MAX_SEED = 2**53 - 1  # the largest whole number that a browser holds exactly
MAX_POLICIES = 20
MAX_NAMED_BUDGETS = 6
MAX_NAME_LENGTH = 80
MAX_MAGNITUDE = 1e12
MAX_MEMORY = 4 * 2**30
MAX_REFITS = 200
MAX_INTERVENTIONS = 5
MAX_COST = 1_000
MAX_TRAIT_VALUES = 50
