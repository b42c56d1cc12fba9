"""The three activities of the Step through page."""
