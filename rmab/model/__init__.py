"""What a problem is: the domain, the built-in domains and the scenario."""
