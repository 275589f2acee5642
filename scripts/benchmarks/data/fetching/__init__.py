"""The parts of fetch_data.py."""
