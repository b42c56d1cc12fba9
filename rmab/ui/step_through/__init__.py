"""The lessons of the Step through page."""
