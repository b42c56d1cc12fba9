"""The world, the one step loop and the runner."""
