"""Runs that visitors share: the cache, the scheduler and the workers."""
