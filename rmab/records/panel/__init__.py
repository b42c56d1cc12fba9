"""One entry for each person and period: ids, states, interventions and membership."""
