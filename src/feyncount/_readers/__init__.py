"""Readers of users' files. They return models and requests, and never run a file."""
