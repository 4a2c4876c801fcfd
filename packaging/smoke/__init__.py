"""The parts of smoke_test.py."""
