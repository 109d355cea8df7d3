"""Trains the networks that sprestore embeds. See README.md here."""
import os

# Each process has one core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
