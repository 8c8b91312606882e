"""The Caravaglios-Moretti recursion: its cost, and the recursion itself."""

# The pickles of version 1.0 look for it here.
from feyncount._analysis.recursion.amplitudes import Amplitude as Amplitude
