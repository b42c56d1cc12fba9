"""Turning scores, a budget and rules into actions, for the simulator and the visit list alike."""
